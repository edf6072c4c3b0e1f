design <- model.matrix(~ scale(wt) + scale(hp), mtcars)

test_that("with no penalty it is glm", {
  found <- solve_penalised(mtcars$am, diag(3), beta = 0, matrix = design, loss = "binomial")
  expect_true(found$converged)
  expect_equal(found$x, glm.fit(design, mtcars$am, family = binomial())$coefficients,
               tolerance = 1e-6)
})

test_that("dense and sparse matrices agree, and bounds are met exactly", {
  skip_if_not_installed("Matrix")
  dense <- solve_penalised(mtcars$mpg, diag(3), beta = 5, matrix = design, at_least = -2)
  sparse <- solve_penalised(mtcars$mpg, Matrix::Diagonal(3), beta = 5, at_least = -2,
                            matrix = Matrix::Matrix(design, sparse = TRUE))
  expect_equal(sparse$x, dense$x)
  expect_identical(min(dense$x), -2)
  expect_equal(solve_penalised(c(3, -0.5), diag(2), beta = 1)$x, c(2, 0))
})

test_that("input that cannot be used is refused, with its place", {
  expect_error(solve_penalised(1:3, diag(2), beta = 1), "2 columns and the loss 3")
  expect_error(solve_penalised(1:2, diag(c(1, NA)), beta = 1), "Row 2, column 2")
  expect_error(solve_penalised(1:2, diag(2), beta = 1, at_least = 1:2, at_most = 1), "Unknown 2")
  expect_error(solve_penalised(1:2, diag(2), beta = 1, scale = 2), "not scale")
})

test_that("a monotone curve with no penalty is isoreg", {
  curve <- data.frame(day = as.Date("2021-03-01") + c(0, 1, 3, 7, 8, 20), y = c(1, 3, 2, 6, 4, 9))
  fit <- trend_filter(y, data = curve, positions = day, monotone = "up", order = 1, beta = 0)
  expect_equal(unname(fitted(fit)), isoreg(curve$y)$yf)
})

test_that("a directed graph draws a notice, and kernels can be several", {
  fit <- trend_filter(1:3, rbind(c(0, 1, 0), c(1, 0, 1), c(0, 0, 0)), beta = 1)
  expect_match(fit$notices, "1 one-way link mutual")
  ring <- cbind(1:6, c(2:6, 1))
  expect_equal(spectral(1:6, ring, c("heat:1", "heat:3"))$filtered_2,
               spectral(1:6, ring, "heat:3")$filtered)
})
