square <- function(x, y, side = 1000) {
  sf::st_polygon(list(side * cbind(x + c(0, 1, 1, 0, 0), y + c(0, 0, 1, 1, 0))))
}

# A grid of squares in UTM, whose risk rises with `smoking` and is higher in the east.
grid_map <- function(side = 6) {
  set.seed(1)
  cells <- expand.grid(x = seq_len(side), y = seq_len(side))
  count <- nrow(cells)
  map <- data.frame(
    name = paste0("a", seq_len(count)), people = round(runif(count, 2000, 9000)),
    smoking = rnorm(count), kind = factor(rep_len(c("town", "city", "town", "farm", "town"), count))
  )
  map$expected <- map$people / 100
  map$cases <- rpois(count, map$expected * exp(0.3 * map$smoking + 0.4 * (cells$x > side / 2)))
  sf::st_sf(map, geometry = sf::st_sfc(Map(square, 500 + cells$x, 4000 + cells$y), crs = 32618))
}

chain <- function(nodes) cbind(seq_len(nodes - 1), seq_len(nodes)[-1])

edges_of <- function(...) as.data.frame(contiguity(...))

# For tests in which it does not matter how well the model suits the data.
without_doubts <- function(result) suppressWarnings(result, classes = "gsom_warning")

weeks <- c("w1", "w2", "w3", "w4")

# Eight squares, whose eastern half trebles in the last week.
rising_row <- function() {
  cases <- 100 + 3 * outer(1:8, 1:4, `+`) %% 3
  cases[5:8, 4] <- 3 * cases[5:8, 4]
  colnames(cases) <- weeks
  map <- data.frame(county = rep(c("West", "East"), each = 4), people = 1e4, cases)
  sf::st_sf(map, geometry = sf::st_sfc(Map(square, 500 + 1:8, 4000), crs = 32618))
}

of_matrix <- function(...) {
  cases <- as.matrix(sf::st_drop_geometry(rising_row())[weeks])
  estimate(cases, chain(8), population = rep(1e4, 8), ...)
}
