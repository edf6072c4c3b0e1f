# The installed R package and the command (GSOM) give the same numbers and the same warnings.
library(gsom)
local_edition(3)

# The command's flags for these arguments.
as_flags <- function(arguments) {
  names <- paste0("--", gsub("_", "-", sub("covariates", "covariate", names(arguments))))
  unlist(Map(function(name, values) rbind(name, values), names, arguments), use.names = FALSE)
}

run_command <- function(command, map, arguments) {
  files <- tempfile(fileext = c(".gpkg", ".csv", ".json"))
  sf::st_write(map, files[1], quiet = TRUE)
  words <- c(command, files[1], as_flags(arguments), "-o", files[2], "--report", files[3])
  stopifnot(system2(Sys.getenv("GSOM"), shQuote(words), stderr = FALSE) == 0)
  fields <- utils::read.csv(files[2], na.strings = "", colClasses = c(id = "character"))
  list(fields = fields, report = jsonlite::fromJSON(files[3]))
}

# Each front end spells a setting in its own way.
without_settings <- function(warnings) {
  gsub("--[a-z-]+( [0-9.]+)?|\\b(beta|connect|snap|dispersion|missing)\\b( = (TRUE|[0-9.]+))?",
       "SETTING", as.character(unlist(warnings)))
}

# Returns the warnings.
expect_same <- function(command, map, ...) {
  theirs <- run_command(command, map, list(...))
  ours <- suppressWarnings(switch(command,
    estimate = attr(estimate_areas(map, ...), "gsom"),
    filter = attr(filter_areas(map, ...), "gsom")
  ))
  fields <- as.data.frame(ours)
  testthat::expect_named(fields, names(theirs$fields))
  theirs$fields[] <- Map(as.vector, theirs$fields, lapply(fields, typeof))
  testthat::expect_equal(fields, theirs$fields, tolerance = 1e-9)
  testthat::expect_equal(without_settings(ours$warnings), without_settings(theirs$report$warnings))
  if (NROW(ours[["covariates"]])) {
    testthat::expect_equal(ours$covariates, theirs$report$covariates, tolerance = 1e-9)
  }
  invisible(ours$warnings)
}

tracts <- sf::st_read(system.file("extdata/NY8_utm18.shp", package = "gsom"), quiet = TRUE)

test_that("the sample gives the command's results", {
  expect_same("filter", tracts, id = "AREAKEY", value = "Cases", beta = 1, sparsity = 0.1)
  expect_same("filter", tracts, id = "AREAKEY", value = "Cases", population = "POP8")
  expect_same("filter", sf::st_transform(tracts, 3857), id = "AREAKEY", value = "Z", order = 1,
              beta = 100, nearest = 4, edge_weights = "inverse-distance")
  tracts$county <- paste("county", substr(tracts$AREAKEY, 3, 5))
  expect_same("estimate", tracts, id = "AREAKEY", value = "Cases", population = "POP8",
              covariates = c("PCTAGE65P", "county"), level = 0.9)

  theirs <- run_command("spectral", tracts, list(value = "Z", kernel = "heat:2", modes = 3))
  ours <- as.data.frame(suppressWarnings(spectral(tracts$Z, tracts, "heat:2", modes = 3)))
  expect_equal(ours[-1], theirs$fields[-1], tolerance = 1e-9)
})

test_that("a damaged sample gives the command's warnings", {
  tracts <- tracts[-suppressWarnings(contiguity(tracts))[[100]], ]
  tracts$PCTAGE65P[7] <- NA
  tracts$POP8[20] <- 1
  tracts$Cases[20] <- 3
  warnings <- expect_same("estimate", tracts, id = "AREAKEY", value = "Cases", population = "POP8",
                          covariates = "PCTAGE65P", beta = 2)
  expect_gte(length(warnings), 3)
})

test_that("Louisiana gives the command's results", {
  shared <- Sys.getenv("GSOM_SHARED")
  skip_if(shared == "" && Sys.getenv("GSOM_NO_SKIPS") == "", "GSOM_SHARED is not set")
  map <- sf::st_read(file.path(shared, "data/louisiana/cb_2018_22_tract_500k.json"), quiet = TRUE)
  cases <- utils::read.csv(file.path(shared, "reference/signals/louisiana.csv"),
                           colClasses = c(id = "character"))
  map <- merge(map[c("GEOID", "ALAND")], cases, by.x = "GEOID", by.y = "id")
  map$log_area <- log1p(map$ALAND)
  expect_same("filter", map, id = "GEOID", value = "cases", population = "population")
  expect_same("estimate", map, id = "GEOID", value = "cases", population = "population",
              covariates = "log_area")
})
