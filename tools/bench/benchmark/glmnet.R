# glmnet as a worker for measure.py: Rscript glmnet.R FOLDER COLUMNS THRESHOLD LIMIT
suppressMessages(library(glmnet))
words <- commandArgs(trailingOnly = TRUE)
read <- function(name, what = "double") {
  path <- file.path(words[1], name)
  readBin(path, what, file.size(path))
}
y <- read("value")
size <- c(length(y), as.integer(words[2]))
starts <- read("starts", "integer")
design <- if (length(starts) == 0) {
  matrix(read("entries"), size[1])
} else {
  Matrix::sparseMatrix(j = read("columns", "integer") + 1, p = starts, x = read("entries"),
                       dims = size)
}
lambda <- read("alphas") / length(y)
asked <- file("stdin", "r")
cat("{}\n")
while (length(readLines(asked, 1)) > 0) {
  setTimeLimit(cpu = as.numeric(words[4]), transient = TRUE)
  start <- Sys.time()
  fit <- glmnet(design, y, lambda = lambda, standardize = FALSE, intercept = FALSE,
                thresh = as.numeric(words[3]))
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  writeBin(as.vector(as.matrix(fit$beta)), file.path(words[1], "answer"))
  cat(sprintf("{\"wall\": %g, \"cpu\": %g}\n", seconds, seconds))
}
