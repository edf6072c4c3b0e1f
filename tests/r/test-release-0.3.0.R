# A program written against what release 0.3.0 added to the R package. It must pass unchanged.
library(gsom)
local_edition(3)

test_that("the new functions keep their arguments, and the order of those before the dots", {
  linking <- "tables graph contiguity snap connect nearest within"
  columns <- "population expected upper id time strata"
  released <- list(
    clusters = c("y graph data ...", paste("covariates points", columns)),
    cluster_areas = c("formula data ...", paste("value covariates", columns, linking)),
    forecast_counts = c("y graph data ...", paste("group edge_weights", columns)),
    forecast_areas = c("formula data ...", paste("value group edge_weights", columns, linking)),
    solve_penalised = c("y penalty beta ...", "matrix weight expected population at_least at_most"),
    to_html = c("x file", "show show_period breaks title legend source name outline")
  )
  for (name in names(released)) {
    arguments <- names(formals(getExportedValue("gsom", name)))
    words <- strsplit(released[[name]], " ")
    expect_equal(arguments[seq_along(words[[1]])], words[[1]])
    expect_equal(setdiff(words[[2]], arguments), character())
  }
})

test_that("clusters and the general problem", {
  found <- clusters(c(10, 12, 100, 110, 11, 9), cbind(1:5, 2:6), population = rep(1000, 6),
                    replicates = 99)
  expect_equal(which(found$cluster == 1), 3:4)
  expect_equal(c(found$cluster_risk[3], found$cluster_p[3]), c(2.5, 0.01))
  expect_equal(solve_penalised(c(0, 4), rbind(c(-1, 1)), 1, at_most = 2)$x, c(1, 2))
})
