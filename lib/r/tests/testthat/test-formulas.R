test_that("with a flat trend, the slopes and their intervals are glm's", {
  map <- grid_map()
  formula <- cases ~ smoking * kind + offset(log(expected))
  expect_warning(ours <- estimate_areas(formula, map, order = 1, beta = 1e4), "dispersion = ")
  theirs <- glm(formula, poisson, map)
  expect_equal(coef(ours), coef(theirs)[-1], tolerance = 0.02)
  expect_equal(confint(ours), confint.default(theirs)[-1, ], tolerance = 0.02)
  expect_equal(fitted(ours), unname(fitted(theirs)), tolerance = 0.01)

  formula <- cbind(cases, people - cases) ~ poly(smoking, 2)
  expect_warning(ours <- estimate_areas(formula, map, family = binomial, order = 1, beta = 1e4),
                 "dispersion = ")
  expect_equal(coef(ours), coef(glm(formula, binomial, map))[-1], tolerance = 0.02)
})

test_that("the ways of naming columns agree", {
  map <- grid_map()
  graph <- contiguity(map)
  risk <- estimate_areas(cases ~ smoking + offset(log(expected)), map, beta = 2)$risk
  wrapper <- function(column, ...) estimate_areas(map, "cases", expected = column, ...)
  results <- list(
    map |> estimate_areas(cases ~ smoking, expected = expected, beta = 2),
    estimate_areas(cases ~ smoking, data = map, expected = people / 100, beta = 2),
    estimate_areas(map, value = "CASES", expected = "expected", covariates = "smoking", beta = 2),
    estimate_areas(cases ~ . - expected, map[c("cases", "smoking", "expected")],
                   expected = expected, beta = 2),
    wrapper("expected", covariates = "smoking", beta = 2),
    estimate(cases ~ smoking + offset(log(people) - log(100)), graph, map, beta = 2),
    estimate(cases ~ smoking + offset(log(expected)), sf::st_drop_geometry(map), graph, beta = 2),
    estimate(cases ~ smoking + offset(log(expected)), data = map, beta = 2),
    estimate(map$cases, graph, expected = map$expected, covariates = map["smoking"], beta = 2)
  )
  for (result in results) expect_equal(result$risk, risk)
})

test_that("factors follow their levels in a formula, and the commonest as covariates", {
  map <- grid_map()
  map$kind <- factor(map$kind, c("farm", "unused", "city", "town"))
  run <- function(...) without_doubts(estimate_areas(map, ..., population = "people", beta = 2))
  expect_named(coef(run(cases ~ kind)), c("kindcity", "kindtown"))
  result <- run(cases ~ 1, covariates = kind)
  expect_named(coef(result), c("kind=city", "kind=farm"))
  expect_match(summary(result)$notices, "commonest, 'town'", all = FALSE)
})

test_that("rows with NA stay", {
  map <- grid_map()
  map$cases[3] <- NA
  map$smoking[5] <- NA
  warning <- expect_warning(
    result <- estimate_areas(cases ~ smoking, map, population = people, id = name, beta = 2),
    "'a5'", class = "gsom_covariate_missing"
  )
  expect_equal(warning$areas, 5)
  expect_equal(result$status[3], "filled")
  expect_false(anyNA(result$rate))
  expect_identical(result$observed[3], NA_real_)
  expect_equal(nobs(result), 35)
})

test_that("a formula that would mislead is refused or warned of", {
  map <- grid_map()
  expect_warning(estimate_areas(cases ~ offset(log(people)), map, beta = 2, dispersion = 4),
                 class = "gsom_offset_scale")
  expect_error(estimate_areas(cases ~ f(name, model = "bym2"), map), "always in the model")
  expect_error(estimate_areas(cases ~ (1 | kind), map), "always in the model")
  expect_error(estimate_areas(cases ~ smoking - 1, map), "intercept")
  expect_error(estimate_areas(~smoking, map), "response")
  expect_error(estimate_areas(kind ~ smoking, map), "factor")
  expect_error(estimate_areas(cbind(cases, people - cases) ~ 1, map), "two periods")
  expect_error(estimate_areas(cases ~ offset(smoking), map, family = gaussian), "Poisson")
  expect_error(estimate_areas(cases ~ 1, map, family = binomial("probit")), "default link")
  expect_error(estimate_areas(cases ~ 1, map, E = map$expected), "Use expected")
  expect_error(estimate_areas(cases ~ name, grid_map(11)), "'name' has 121 categories")
  expect_error(filter_areas(cases ~ smoking, map), "Only estimate")
})
