test_that("an error names the area, the period and the setting as R spells them", {
  counts <- cbind(may = c(a = 1, b = 2, c = 3), june = c(1, -2, 3))
  error <- expect_error(trend_filter(counts, chain(3), population = rep(9, 3)),
                        "Area 'b', period june", class = "gsom_error")
  expect_equal(error$areas, 2)
  expect_error(trend_filter(c(1, -2, 3), chain(3), population = rep(9, 3)), "Area 2")
  expect_error(estimate(1:3, chain(3), loss = "cauchy"), "loss = \"cauchy\"")
  expect_error(estimate(1:3, chain(3), level = 95), class = "gsom_out_of_range")
})

test_that("settings of the wrong name or type are refused", {
  wrong <- list(beta = "1", beta = 1:2, beta = NA, beta = factor(3), order = 1.5, order = 1e10,
                seed = -1, loss = 1, active_set = NA, betta = 1)
  for (at in seq_along(wrong)) {
    expect_error(do.call(trend_filter, c(list(1:3, chain(3)), wrong[at])), names(wrong)[at],
                 class = "gsom_error")
  }
  expect_error(estimate(1:3, chain(3), sparsity = 1), "no argument 'sparsity'")
  expect_error(trend_filter(1:3, chain(3), population = 1:2), "population has 2")
  expect_error(trend_filter(numeric(), chain(3)), "no areas")
  expect_error(filter_areas(grid_map(), "missing"), "no column 'missing'")
})

test_that("warnings are signalled, and kept", {
  expect_warning(fit <- trend_filter(1:4, chain(3), beta = 1), class = "gsom_islands")
  expect_length(fit$warnings, 1)
  set.seed(1)
  expect_warning(fit <- trend_filter(rnorm(50), chain(50), beta = 1, max_iterations = 1),
                 class = "gsom_not_converged")
  expect_false(fit$converged)
})

test_that("an interrupt stops a model, and the next one runs", {
  set.seed(1)
  values <- rnorm(5000)
  # The signal comes once the solver is running, which at this tolerance it does for good.
  system2("sh", c("-c", shQuote(paste("sleep 1; kill -INT", Sys.getpid()))), wait = FALSE)
  outcome <- tryCatch(
    trend_filter(values, chain(5000), order = 3, beta = 50, solver = "admm", tolerance = 1e-300,
                 max_iterations = 1e9),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_true(trend_filter(values, chain(5000), order = 1, beta = 1)$converged)
})

test_that("the help pages have every setting, and the version is the library's", {
  pages <- tools::Rd_db("gsom")
  for (name in c("estimate", "trend_filter", "spectral")) {
    extra <- if (name == "spectral") list(modes = 1)
    error <- expect_error(do.call(name, c(list(1:3, chain(3), unknown = 1), extra)))
    settings <- strsplit(sub(".*are: (.*)\\.", "\\1", conditionMessage(error)), ", ")[[1]]
    page <- paste(as.character(pages[[paste0(name, ".Rd")]]), collapse = "")
    for (setting in settings) expect_match(page, paste0("{", setting, "}"), fixed = TRUE)
  }
  expect_equal(call_core("about")$version, as.character(utils::packageVersion("gsom")))
})
