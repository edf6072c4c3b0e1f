quick <- function(...) without_doubts(filter_areas(..., order = 1, beta = 1))

test_that("strata give the expected counts of indirect standardisation", {
  map <- grid_map(3)
  set.seed(2)
  table <- expand.grid(name = map$name, age = c("young", "old"), sex = c("F", "M"))
  table$n <- rpois(nrow(table), 20)
  table$at_risk <- sample(100:900, nrow(table))
  rate <- with(table, ave(n, age, sex, FUN = sum) / ave(at_risk, age, sex, FUN = sum))
  right <- as.vector(tapply(table$at_risk * rate, table$name, sum)[map$name])
  joined <- quick(n ~ 1, map, tables = table, population = at_risk, strata = c("age", "sex"))
  expect_equal(joined$expected, right)
  long <- merge(map["name"], table)
  rows <- quick(n ~ 1, long, id = name, population = at_risk, strata = c("age", "sex"))
  expect_equal(rows$rate, joined$rate[match(long$name, map$name)], tolerance = 1e-6)
  summed <- quick(map, "n", tables = table, repeats = "sum")
  expect_equal(summed$observed, as.vector(tapply(table$n, table$name, sum)[map$name]))
  expect_error(quick(n ~ log(at_risk), map, tables = table), "can only name columns")
})

test_that("declared missing values and long integers come through right", {
  map <- grid_map(2)
  map$coded <- haven::labelled_spss(c(3, 999, 5, 950), na_values = 999, na_range = c(900, 960))
  expect_equal(quick(coded ~ 1, map)$observed, c(3, NA, 5, NA))
  expect_equal(trend_filter(map$coded, chain(4), beta = 1)$observed, c(3, NA, 5, NA))
  map$long <- bit64::as.integer64("1152921504606846976") + 0:3
  table <- data.frame(long = rev(map$long), n = bit64::as.integer64(c(12, 7, NA, 9)))
  expect_equal(quick(map, "n", tables = table, id = long)$observed, c(9, NA, 7, 12))
  expect_equal(trend_filter(table$n, chain(4), beta = 1)$observed, c(12, 7, NA, 9))
})

test_that("a column of text may hold suppressed counts", {
  map <- grid_map(2)
  map$cases <- c("12", "<5", "30", NA)
  expect_equal(quick(cases ~ 1, map, population = people)$status,
               c("observed", "suppressed", "observed", "filled"))
})

test_that("a path has the fit at each beta", {
  for (path in list("0.1..10:3", c(0.1, 1, 10))) {
    fit <- trend_filter(c(0, 4), chain(2), order = 1, beta_path = path)
    expect_equal(c(fit$path_1[1], fit$path_2[1], fit$path_3[1], fit$beta), c(0.1, 1, 2, 1))
    expect_length(fit$report$beta_path, 3)
  }
  expect_error(trend_filter(c(0, 4), chain(2), beta = 1, beta_path = 1:2), "not both")
})

test_that("a result makes a page, also after it was saved", {
  map <- grid_map()
  map$name[1] <- "</script>"
  rates <- without_doubts(estimate_areas(cases ~ smoking, map, population = people, beta = 1))
  path <- without_doubts(filter_areas(cases ~ 1, map, order = 1, beta_path = "1..9:3"))
  file <- tempfile(fileext = ".html")
  for (result in list(rates, path)) {
    saveRDS(result, file)
    to_html(readRDS(file), file, title = "A title", name = "name", outline = "kind")
    page <- readChar(file, file.size(file), useBytes = TRUE)
    expect_true(grepl("A title", page, fixed = TRUE) && grepl("\"a36\"", page, fixed = TRUE))
    expect_false(grepl("\"</script>", page, fixed = TRUE))
  }
  expect_error(to_html(path, show = "exceedance"), class = "gsom_error")
  rates$observed <- rev(rates$observed)
  expect_error(to_html(rates), "rows have changed")
})

test_that("the help page has every setting of the data", {
  page <- paste(as.character(tools::Rd_db("gsom")[["gsom-tables.Rd"]]), collapse = "")
  arguments <- c("value", "population", "expected", "weight")
  for (name in setdiff(data_settings("filter"), arguments)) {
    expect_match(page, paste0("{", name, "}"), fixed = TRUE)
  }
})
