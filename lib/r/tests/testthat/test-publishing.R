test_that("a masked map loses its small counts, and the columns that hold them", {
  map <- grid_map()
  map$cases[3] <- 2
  result <- suppressMessages(without_doubts(
    estimate_areas(cases ~ 1, map, population = people, mask = 5, validate = TRUE, methods = TRUE)
  ))
  expect_equal(which(is.na(result$observed)), sort(order(map$cases)[1:2]))
  expect_false("cases" %in% names(result))
  expect_true(all(c("name", "people", "kind") %in% names(result)))
  expect_equal(result$reliable, result$rate_upper - result$rate_lower < result$rate)
  run <- attr(result, "gsom")
  expect_match(run$methods, sprintf("%.3f", run$validation$deviance), fixed = TRUE)
})
