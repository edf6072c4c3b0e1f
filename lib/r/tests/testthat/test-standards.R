by_age <- data.frame(area = rep(c("a", "b", "c"), each = 2), age = c("0-64", "65+"),
                     cases = c(4, 9, 12, 30, 8, 20), people = c(900, 100, 800, 300, 950, 150))
three_in_a_row <- cbind(1:2, 2:3)

test_that("a standard is a name or a table, and gives rates by stratum", {
  fit <- function(...) {
    suppressWarnings(
      estimate(cases ~ 1, three_in_a_row, by_age, id = area, population = people, strata = age, ...)
    )
  }
  own <- fit(standard = data.frame(age = c("0-64", "65+"), weight = c(0.805, 0.195)))
  expect_equal(own$rate, fit(standard = "esp2013")$rate)
  expect_equal(drop(matrix(own$tables$strata$rate, 3) %*% c(0.805, 0.195)), unname(own$rate))
  expect_equal(fit(by_stratum = TRUE)$tables$strata, own$tables$strata)
  expect_equal(unname(fit(standard = "esp2013", threshold_rate = 1)$signal), rep("high", 3))
})

test_that("standard errors are a vector or a column", {
  survey <- data.frame(name = c("a", "b", "c"), y = c(1.5, 4, 2.5), se = c(0.2, 0.5, 0.1))
  plain <- suppressWarnings(estimate(survey$y, three_in_a_row, standard_error = survey$se))
  named <- suppressWarnings(estimate(y ~ 1, three_in_a_row, survey, id = name, standard_error = se))
  expect_equal(unname(named$filtered_upper), unname(plain$filtered_upper))
  expect_equal(unname(plain$filtered_upper - plain$filtered_lower)[3], 0.39, tolerance = 0.05)
  expect_error(estimate(survey$y, three_in_a_row, standard_error = c(1, 0, 1)), "positive")
})

test_that("a crosswalk moves a table's counts", {
  skip_if_not_installed("sf")
  squares <- sf::st_make_grid(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 3, ymax = 1)), 1, crs = 3857)
  map <- sf::st_sf(name = c("a", "b", "c"), geometry = squares)
  old <- data.frame(name = c("a", "x"), cases = c(5, 40), people = c(100, 1000))
  walk <- data.frame(from = "x", to = c("b", "c"), share = c(0.75, 0.25))
  moved <- filter_areas(cases ~ 1, map, tables = old, id = name, population = people,
                        crosswalk = walk, beta = 1)
  expect_equal(moved$observed, c(5, 30, 10))
})
