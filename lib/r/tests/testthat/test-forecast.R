ring <- cbind(1:6, c(2:6, 1))
dates <- as.Date("2021-01-04") + 7 * 0:29
weeks <- outer(10 * 1:6, 1.03^(1:30)) + outer(1:6, 1:30) %% 3
weeks <- round(structure(weeks, dimnames = list(NULL, format(dates))))

test_that("a matrix of weeks is carried on, with its totals, backtest and quantiles", {
  made <- forecast_counts(weeks, ring, ahead = 2, backtest = 5, group = rep(c("a", "b"), 3),
                          quantiles = TRUE)
  expect_equal(colnames(made$forecast), c("2021-08-02", "2021-08-09"))
  expect_equal(made$forecast[, 1], 1.03 * weeks[, 30], tolerance = 0.05)
  expect_equal(sum(made$tables$groups$forecast[1:2]), made$tables$overall$forecast[1])
  expect_equal(nrow(made$tables$rows), 6 * 2 * (1 + 5))
  expect_equal(dim(made$tables$quantiles), c(6 * 2 * 23, 8))
  expect_equal(made$backtest$horizon, 1:2)
  expect_output(print(summary(made)), "repeating the last period")
  grDevices::pdf(NULL)
  expect_identical(plot(made), made)
  grDevices::dev.off()
  expect_error(forecast_counts(weeks[, 1:5], ring), "too short", class = "gsom_short_series")
})

test_that("a map with a row for each week comes back with one for each area", {
  skip_if_not_installed("sf")
  box <- sf::st_bbox(c(xmin = 5e5, ymin = 0, xmax = 503000, ymax = 2000), crs = 32618)
  long <- sf::st_sf(code = letters[1:6], week = rep(dates, each = 6), cases = as.vector(weeks),
                    geometry = rep(sf::st_make_grid(box, n = c(3, 2)), 30))
  made <- forecast_areas(cases ~ 1, long, id = code, time = week, ahead = 1)
  expect_equal(made$code, letters[1:6])
  expect_false(any(c("week", "cases") %in% names(made)))
  expect_equal(made[["forecast_2021-08-02"]], 1.03 * weeks[, 30], tolerance = 0.05)
  expect_match(to_html(made), "2021-08-02")
})
