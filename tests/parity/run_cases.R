# Runs the job.json in each folder that is named, and writes fields.csv and said.json beside it.
library(gsom)

for (folder in commandArgs(TRUE)) {
  job <- jsonlite::fromJSON(file.path(folder, "job.json"))
  map <- sf::st_read(file.path(folder, "map.geojson"), quiet = TRUE)
  tables <- lapply(stats::setNames(nm = job$tables), function(name) {
    utils::read.csv(file.path(folder, name), check.names = FALSE, encoding = "UTF-8")
  })
  settings <- job$settings
  settings$rename <- unlist(settings$rename)
  names(settings) <- sub("^covariate$", "covariates", names(settings))
  said <- tryCatch({
    model <- job$model
    run <- attr(suppressWarnings(do.call(model, c(list(map, tables = tables), settings))), "gsom")
    utils::write.csv(as.data.frame(run), file.path(folder, "fields.csv"), row.names = FALSE,
                     na = "", fileEncoding = "UTF-8")
    run$report
  }, gsom_error = function(error) list(error = conditionMessage(error)))
  jsonlite::write_json(said, file.path(folder, "said.json"), auto_unbox = TRUE, digits = NA,
                       na = "null")
}
