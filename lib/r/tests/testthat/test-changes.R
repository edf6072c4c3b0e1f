test_that("changes have a column for each period", {
  skip_if_not_installed("sf")
  fit <- of_matrix()
  expect_true(all(is.na(fit$change[, "w1"])))
  expect_equal(fit$trend[, "w4"], rep(c(NA, "rising"), each = 4), ignore_attr = TRUE)
  expect_true(fit$change_lower[7, "w4"] < 3 && 3 < fit$change_upper[7, "w4"])
  expect_false(anyDuplicated(names(fit)) > 0)
  expect_equal(of_matrix(baseline = 3)$change[, "w4"], of_matrix(baseline = "w1..w3")$change[, 4],
               tolerance = 0.01)
  expect_error(of_matrix(baseline = 1.5), class = "gsom_error")
})

test_that("groups and the whole map add up, from a column or from labels", {
  skip_if_not_installed("sf")
  map <- rising_row()
  rates <- estimate_areas(map, value = weeks, population = people, group = county)
  tables <- attr(rates, "gsom")$tables
  last <- tables$groups[tables$groups$time == "w4", ]
  expect_equal(last$filtered, c(tapply(rates$filtered_w4, rates$county, sum)[last$id]),
               tolerance = 1e-3, ignore_attr = TRUE)
  expect_equal(tables$overall$observed, colSums(sf::st_drop_geometry(map)[weeks]),
               ignore_attr = TRUE)
  expect_equal(of_matrix(group = factor(map$county))$tables$groups, tables$groups)
  by_name <- estimate(w4 ~ 1, chain(8), map, population = people, group = "county")
  expect_equal(by_name$tables$groups$observed, last$observed)
  expect_warning(of_matrix(group = c(map$county[-8], NA)), class = "gsom_areas_without_group")
  expect_error(of_matrix(group = map$county[-8]), "one label for each of the 8 areas")

  saved <- unserialize(serialize(rates, NULL))
  expect_match(to_html(saved, show = "change"), '"placeOfArea":[1,1,1,1,0,0,0,0]', fixed = TRUE)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (field in c("change", "rising", "trend")) expect_silent(plot(rates, show = field))
})

test_that("the posterior package takes the draws", {
  skip_if_not_installed("sf")
  skip_if_not_installed("posterior")
  fit <- of_matrix(draws = 400)
  expect_equal(posterior::ndraws(posterior::as_draws(fit)), 400)
  rates <- posterior::as_draws_rvars(posterior::as_draws(fit))$rate
  expect_equal(mean(rates), fit$rate, tolerance = 0.02, ignore_attr = TRUE)
  expect_equal(dim(rates), c(8, 4))
  week <- estimate_areas(w4 ~ 1, rising_row(), population = people, draws = 400)
  expect_equal(posterior::summarise_draws(week, "mean")$mean, week$rate, tolerance = 0.02,
               ignore_attr = TRUE)
  expect_error(posterior::as_draws(of_matrix()), "draws = 1000")
})

test_that("under the Gaussian loss, periods have no one threshold", {
  skip_if_not_installed("sf")
  values <- without_doubts(estimate_areas(rising_row(), value = weeks))
  run <- attr(values, "gsom")
  expect_true(is.na(run$threshold))
  expect_match(to_html(values), "above the period's mean", fixed = TRUE)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(run))
})

test_that("a page opens on the last period that has data", {
  skip_if_not_installed("sf")
  map <- transform(rising_row(), w4 = NA_real_)
  rates <- without_doubts(estimate_areas(map, value = weeks, population = people))
  expect_match(to_html(rates), '"period":2,', fixed = TRUE)
})
