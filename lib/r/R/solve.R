# The general problem, with any penalty matrix.

solve_penalised <- function(y, penalty, beta, ..., matrix = NULL, weight = NULL, expected = NULL,
                            population = NULL, at_least = NULL, at_most = NULL) {
  if (is.null(beta)) refuse("beta must be one number.")
  settings <- list(beta = beta, ...)
  columns <- Filter(Negate(is.null),
                    list(weight = weight, expected = expected, population = population))
  rows <- matrix_entries(penalty, "penalty")
  design <- if (!is.null(matrix)) design_matrix(matrix, identical(settings[["loss"]], "quadratic"))
  bound <- function(values, name) {
    if (is.null(values)) return(NULL)
    values <- plain_vector(values, name)
    if (length(values) == 1) rep(values, rows$dim[2]) else values
  }
  solution <- call_core(
    "solve", y = plain_vector(y, "y"), penalty = rows, matrix = design, settings = settings,
    column = if (length(columns)) plain_vector(columns[[1]], names(columns)[1]),
    given = c(names(columns), if (!is.null(matrix)) "matrix", intersect("scale", names(settings))),
    at_least = bound(at_least, "at_least"), at_most = bound(at_most, "at_most")
  )
  names(solution$x) <- if (is.null(matrix)) names(y) else colnames(matrix)
  solution
}

plain_vector <- function(values, name) {
  if (NCOL(values) != 1 || !length(values)) refuse(name, " must be a vector of numbers.")
  as.double(if (is.logical(values)) values else as_numbers(values, name))
}

is_dense_matrix <- function(x) is.matrix(x) && (is.numeric(x) || is.logical(x))

# A dense matrix stays so, but for the quadratic loss, which is factored as a sparse one.
design_matrix <- function(x, sparse) {
  if (inherits(x, "denseMatrix")) x <- as.matrix(x)
  if (is_dense_matrix(x) && !sparse) array(as.double(x), dim(x)) else matrix_entries(x, "matrix")
}

matrix_entries <- function(x, name) {
  if (is_dense_matrix(x)) {
    at <- which(is.na(x) | x != 0, arr.ind = TRUE, useNames = FALSE)
    return(list(dim = dim(x), i = at[, 1], j = at[, 2], x = as.double(x[at])))
  }
  if (!inherits(x, "Matrix")) {
    refuse(name, " must be a matrix of numbers or a Matrix, not an object of class ", class(x)[1],
           ".")
  }
  need_package("Matrix")
  # A symmetric or a unit triangular Matrix does not store all of its entries.
  entries <- Matrix::mat2triplet(methods::as(methods::as(x, "dMatrix"), "generalMatrix"))
  list(dim = dim(x), i = entries$i, j = entries$j, x = entries$x)
}
