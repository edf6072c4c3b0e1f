# A worker for measure.py: Rscript spdep.R SHAPEFILE ANSWER. The answer is the number of links.
suppressMessages(library(spdep))
paths <- commandArgs(trailingOnly = TRUE)
# With no CRS, candidates are found by GEOS, on the plane.
shapes <- sf::st_set_crs(sf::st_geometry(sf::st_read(paths[1], quiet = TRUE)), NA)
invisible(gc())
requests <- file("stdin", open = "r")
cat("{}\n")
while (length(readLines(requests, n = 1))) {
  took <- system.time(neighbours <- poly2nb(shapes, queen = TRUE))
  writeBin(sum(card(neighbours)) / 2, paths[2])
  cat(sprintf('{"wall": %f, "cpu": %f}\n', took[3], took[1] + took[2]))
  flush(stdout())
}
