# A program written against release 0.2.0 of the R package. It must pass unchanged.
library(gsom)
local_edition(3)

square <- function(x) sf::st_polygon(list(cbind(x + c(0, 1, 1, 0, 0), c(0, 0, 2, 2, 0))))
strip <- sf::st_sf(
  code = letters[1:6], cases = c(10, 14, 90, 120, 15, 100), people = 1000,
  kind = c("a", "a", "b", "b", "a", "a"), geometry = sf::st_sfc(lapply(0:5, square), crs = 32618)
)
chain <- cbind(1:5, 2:6)
quietly <- function(result) suppressWarnings(result, classes = "gsom_warning")
expect_has <- function(result, names) {
  testthat::expect_equal(setdiff(strsplit(names, "\\s+")[[1]], names(result)), character())
}

test_that("the functions keep their arguments, and the order of those before the dots", {
  linking <- "graph contiguity snap connect nearest within edge_weights"
  columns <- "population expected weight upper id time"
  released <- list(
    estimate_areas = c("formula data ...", paste("value covariates", columns, linking)),
    filter_areas = c("formula data ...", paste("value", columns, linking)),
    estimate = c("y graph data ...", paste("covariates edge_weights", columns)),
    trend_filter = c("y graph data ...", paste("edge_weights", columns)),
    spectral = c("y graph kernel ...", "wavelets modes laplacian data population expected id")
  )
  for (name in names(released)) {
    arguments <- formals(getExportedValue("gsom", name))
    first <- strsplit(released[[name]][1], " ")[[1]]
    expect_equal(names(arguments)[seq_along(first)], first)
    expect_has(arguments, released[[name]][2])
  }
})

test_that("graphs", {
  graph <- contiguity(strip, "rook", snap = 0.01, connect = FALSE, edge_weights = "border",
                      id = code, threads = 1)
  expect_s3_class(graph, "nb")
  expect_equal(as.data.frame(graph), data.frame(from = 1:5, to = 2:6, weight = 2), tolerance = 0.05)
  expect_equal(nrow(as.data.frame(contiguity(strip, nearest = 1))), 5)
  expect_equal(nrow(as.data.frame(contiguity(strip, within = 2.5))), 9)
  expect_output(print(graph), "6 areas")
})

test_that("the filter", {
  fit <- trend_filter(c(0, 4), cbind(1, 2), order = 1, beta = 1, sparsity = 0, area_effects = 0,
                      loss = "gaussian", solver = "gsom", linear_solver = "auto", tolerance = 1e-9,
                      max_iterations = 100, threads = 1, seed = 0, weight = c(1, 1))
  expect_equal(fitted(fit), c(1, 3))
  expect_equal(residuals(fit), c(-1, 1))
  expect_equal(list(fit$status, fit$converged, fit$objective, fit$selection, fit$loss, nobs(fit)),
               list("converged", TRUE, 3, "", "gaussian", 2))
  expect_has(fit, "x observed filtered residual area_status region iterations gap seconds order beta
             sparsity area_effects certificate curve degrees_of_freedom moran_data moran_residuals
             order_time scale per warnings notices")
  chosen <- quietly(trend_filter(strip$cases, chain, population = strip$people))
  expect_named(chosen$curve, c("order", "beta", "area_effects", "beta_time", "score"))
  hidden <- quietly(trend_filter(c(1, 9, 9), chain[1:2, ], upper = c(4, NA, NA),
                                 expected = rep(5, 3), beta = 1))
  expect_equal(hidden$area_status[1], "suppressed")

  map <- quietly(filter_areas(cases ~ 1, strip, population = people, id = code, order = 1, beta = 1,
                              per = 1000))
  expect_s3_class(map, c("gsom_areas", "sf"))
  expect_equal(map$rate, c(11, 14, 90, 118, 17, 99), tolerance = 1e-6)
  expect_has(map, "observed filtered residual status region raw_rate rate risk")
  expect_equal(attr(map, "gsom")$ids, strip$code)
})

test_that("the estimate", {
  rates <- quietly(estimate_areas(
    cases ~ kind, strip, population = "people", id = "code", family = poisson, level = 0.9,
    threshold = 1, fdr = 0.05, dispersion = 1, order = 1, beta = 1, area_effects = 0, per = 1000,
    max_iterations = 400, threads = 1, seed = 0
  ))
  expect_has(rates, "observed filtered filtered_lower filtered_upper residual status exceedance
             signal raw_rate rate rate_lower rate_upper risk risk_lower risk_upper")
  expect_equal(rates$signal[4], "high")
  expect_named(coef(rates), "kindb")
  expect_equal(dimnames(confint(rates)), list("kindb", c("5 %", "95 %")))
  run <- attr(rates, "gsom")
  expect_has(run, "area_status status converged iterations gap seconds unstructured_share noise loss
             level threshold fdr dispersion per warnings notices")
  expect_has(run$covariates, "name estimate lower upper")
  expect_has(run$blend, "member weight order beta area_effects")
  expect_output(print(summary(rates)), "kindb")
  found <- quietly(estimate(strip$cases, chain, population = strip$people, order = 1, beta = 1,
                            covariates = list(kind = strip$kind), per = 1000))
  expect_equal(found$rate, rates$rate, tolerance = 1e-3)
  expect_has(as.data.frame(found), "id rate signal")
})

test_that("periods, as columns and as rows", {
  wide <- filter_areas(cbind(may = cases, june = 2 * cases) ~ 1, strip, loss = "gaussian", beta = 1,
                       beta_time = 0)
  expect_equal(wide$observed_june, 2 * strip$cases)
  long <- rbind(cbind(strip, day = as.Date("2021-01-11")),
                cbind(strip, day = as.Date("2021-01-04")))
  long$cases[1:6] <- 2 * strip$cases
  rows <- filter_areas(cases ~ 1, long, id = code, time = day, beta = 1, beta_time = 0)
  expect_equal(rows$filtered, c(wide$filtered_june, wide$filtered_may))
  expect_equal(attr(rows, "gsom")$periods, c("2021-01-04", "2021-01-11"))
  table <- data.frame(area = c("a", "b"), y = 1:4,
                      season = factor(rep(c("autumn", "spring"), each = 2), c("spring", "autumn")))
  fit <- trend_filter(y ~ 1, cbind(1, 2), table, id = area, time = season, beta = 1, beta_time = 0)
  expect_equal(fit$observed["a", ], c(spring = 3, autumn = 1))
})

test_that("spectra and conditions", {
  found <- spectral(c(2, 0), cbind(1, 2), "tikhonov:2", wavelets = 2, modes = 2,
                    laplacian = "combinatorial", tolerance = 1e-12, threads = 1)
  expect_equal(fitted(found), c(1.2, 0.8))
  expect_equal(found$band_1 + found$band_2, c(2, 0))
  expect_equal(found$eigenvalues, c(0, 2))
  expect_has(found, "mode_1 coefficients accuracy lambda_bound converged")
  expect_equal(expect_warning(trend_filter(1:7, chain, beta = 1), class = "gsom_islands")$areas, 7)
  expect_error(estimate(1:6, chain, level = 95), class = "gsom_out_of_range")
  expect_error(trend_filter(1:6, chain, betta = 1), class = "gsom_error")
})
