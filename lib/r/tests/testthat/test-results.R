test_that("a map comes back as sf, with its rows and columns", {
  map <- grid_map()[36:1, ]
  map$Rate <- 1
  expect_warning(result <- filter_areas(cases ~ 1, map, population = people, beta = 1), "'Rate_1'")
  expect_s3_class(result, "sf")
  expect_identical(sf::st_geometry(result), sf::st_geometry(map))
  expect_identical(row.names(result), row.names(map))
  expect_equal(result$raw_rate, 1e5 * map$cases / map$people)
  expect_equal(fitted(result) + residuals(result), map$cases)
  expect_identical(class(result[1:3, "rate"]), c("sf", "data.frame"))
  expect_s3_class(summary(sf::st_drop_geometry(result)), "table")
  result$more <- 2
  expect_s3_class(summary(result), "gsom_summary")
  expect_identical(class(result)[1], "gsom_areas")
  file <- tempfile(fileext = ".gpkg")
  sf::st_write(result, file, quiet = TRUE)
  expect_equal(sf::st_read(file, quiet = TRUE)$rate, result$rate)
})

test_that("rows that share an id are one area", {
  map <- grid_map()
  map$name[2] <- "a1"
  map$smoking[2] <- NA
  result <- filter_areas(smoking ~ 1, map, id = name, beta = 1)
  expect_match(summary(result)$notices, "one area of several parts.*'a1'")
  expect_equal(result$filtered[1], result$filtered[2])
  expect_equal(nobs(result), 35)
  expect_error(suppressWarnings(filter_areas(cases ~ 1, map, id = name)), "'a1' is repeated")
})

test_that("periods are columns", {
  map <- grid_map()
  map$later <- rev(map$cases)
  both <- filter_areas(map, c("cases", "later"), population = people, beta = 1, beta_time = 0)
  alone <- filter_areas(map, "later", population = people, beta = 1)
  expect_equal(both$rate_later, alone$rate, tolerance = 1e-5)
  expect_equal(colnames(fitted(both)), c("cases", "later"))
  long <- as.data.frame(attr(both, "gsom"))
  expect_equal(long$rate[long$period == "later"], both$rate_later)
})

test_that("a long table gives the wide one's result, in each row", {
  map <- grid_map()
  map$later <- rev(map$cases)
  map$later[4] <- NA
  run <- function(...) estimate_areas(..., population = "people", beta = 1, area_effects = 0.5)
  wide <- without_doubts(run(cbind(cases, later) ~ smoking, map))
  long <- rbind(cbind(map, day = as.Date("2020-01-08"), count = map$later),
                cbind(map, day = as.Date("2020-01-01"), count = map$cases))[c(37:72, 36:5, 3:1), ]
  result <- without_doubts(run(count ~ smoking, long, id = name, time = day))
  expect_equal(attr(result, "gsom")$area_status["a4", "2020-01-08"], "filled")
  expect_equal(result$rate, c(wide$rate_cases, wide$rate_later[c(36:5, 3:1)]))
  expect_equal(attr(result, "gsom")$rate["a4", "2020-01-08"], wide$rate_later[4])
  expect_equal(fitted(result), result$filtered)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(result, period = "2020-01-01"))

  table <- data.frame(area = c("a", "b"), week = rep(c(1, 2, 4), each = 2), y = 1:6)
  expect_warning(fit <- trend_filter(y ~ 1, chain(2), table, id = area, time = week, beta = 1,
                                     beta_time = 0), "from 2 to 4")
  expect_equal(fit$observed, matrix(1:6, 2, dimnames = list(c("a", "b"), c(1, 2, 4))))
})

test_that("confint at another level is that of an estimate at that level", {
  map <- grid_map()
  at <- function(level) estimate_areas(cases ~ smoking, map, population = people, level = level)
  expect_equal(confint(at(0.95), "smoking", level = 0.8), confint(at(0.8)))
  expect_equal(dim(confint(estimate_areas(cases ~ 1, map, population = people, beta = 1))), c(0, 2))
})

test_that("spectral agrees with eigen()", {
  map <- grid_map()
  graph <- contiguity(map)
  adjacency <- unname(spdep::nb2mat(graph, style = "B"))
  basis <- eigen(diag(rowSums(adjacency)) - adjacency, symmetric = TRUE)
  heated <- drop(basis$vectors %*% (exp(-2 * basis$values) * crossprod(basis$vectors, map$smoking)))
  result <- spectral(map$smoking, graph, "heat:2", wavelets = 2, modes = 4)
  expect_equal(fitted(result), heated)
  expect_equal(result$band_1 + result$band_2, map$smoking)
  expect_equal(result$eigenvalues, rev(basis$values)[1:4])
  expect_equal(coef(result)[4], sum(result$mode_4 * map$smoking))
  expect_equal(fitted(spectral(map$smoking, graph, function(lambda) exp(-2 * lambda))), heated)
  expect_equal(spectral(graph = graph, modes = 4)$eigenvalues, result$eigenvalues)
  expect_error(spectral(map$smoking, graph, function(lambda) stop("mine")), "mine")
  expect_error(spectral(map$smoking, graph, function(lambda) c(1, 2)), class = "gsom_error")
})

test_that("every result prints, summarises and plots", {
  map <- grid_map()
  graph <- contiguity(map)
  rates <- estimate_areas(cases ~ smoking, map, population = people, beta = 1)
  weeks <- without_doubts(
    estimate_areas(cbind(cases, later = rev(cases)) ~ 1, map, population = people, beta = 1)
  )
  results <- list(
    rates, weeks, attr(rates, "gsom"), attr(weeks, "gsom"),
    filter_areas(smoking ~ 1, map, order = 1, beta = 100), trend_filter(map$cases, graph, beta = 1),
    spectral(map$cases, graph, "heat:1"), spectral(map$cases, graph, wavelets = 3),
    spectral(graph = graph, modes = 2)
  )
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (result in results) {
    expect_output(print(result), "Graph: 36 areas, 110 edges")
    expect_output(print(summary(result)), "Median")
    expect_silent(plot(result, main = "A title"))
  }
  for (show in c("risk", "exceedance", "interval", "signal", "residual", "status")) {
    expect_silent(plot(rates, show = show))
    expect_silent(plot(weeks, show, period = 1))
  }
  expect_output(print(summary(rates)), "Estimate +2.5 % +97.5 %\nsmoking")
  expect_error(plot(rates, show = "other"), "'exceedance'")
  expect_error(plot(weeks, period = "other"), "'later'")
})

test_that("a map's plot numbers each part of a cluster, and hatches unreliable estimates", {
  row <- sf::st_sf(cases = c(90, 90, NA, 90, rep(20, 8)), people = 1e4,
                   geometry = sf::st_sfc(Map(square, 500 + 1:12, 4000), crs = 32618))
  lettering <- function(result) {
    file <- tempfile(fileext = ".pdf")
    grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
    tryCatch(plot(result), finally = grDevices::dev.off())
    lines <- grep(") Tj$", readLines(file), value = TRUE, useBytes = TRUE)
    sub("^.*Tm \\((.*)\\) Tj$", "\\1", lines)
  }
  found <- without_doubts(
    cluster_areas(cases ~ 1, row, population = people, shape = "circle", replicates = 99)
  )
  expect_equal(sum(lettering(found) == "1"), 2)
  row$cases <- c(1, 0, 2, rep(c(500, 100, 700), 3))
  masked <- without_doubts(estimate_areas(cases ~ 1, row, population = people, mask = 5))
  expect_true("Unreliable estimate" %in% lettering(masked))
})
