ring <- cbind(1:12, c(2:12, 1))
cases <- c(41, 45, 39, 8, 11, 9, 10, 7, 12, 9, 8, 10)

test_that("a cluster on a graph is listed, and marks its areas", {
  found <- clusters(cases, ring, population = rep(1000, 12), replicates = 39)
  expect_equal(found$clusters$areas, list(c("1", "2", "3")))
  expect_equal(found$clusters$risk, 125 / (sum(cases) / 4))
  expect_equal(found$clusters$p_value, 1 / 40)
  expect_equal(found$cluster, rep(c(1L, NA), c(3, 9)))
  expect_output(print(summary(found)), "1 cluster of high rates")
})

test_that("points set the circles", {
  points <- cbind(c(0, 1, 100, 2, 3, 101:107), 0)
  found <- clusters(cases, ring, population = rep(1000, 12), points = points, shape = "circle")
  expect_equal(found$clusters$areas[[1]], c("1", "2"))
  expect_error(clusters(cases, ring, population = rep(1000, 12), points = points[-1, ]),
               "11 places")
})

test_that("a matrix has recent clusters, and needs no population", {
  weeks <- cbind(matrix(10, 12, 7), cases)
  found <- clusters(unname(weeks), ring, replicates = 19)
  expect_equal(found$clusters$first_period[1], "8")
  expect_equal(nrow(clusters(rep(0, 12), ring, population = rep(9, 12))$clusters), 0)
})
