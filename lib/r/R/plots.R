# Maps of results that have shapes, and charts of those that have none.

# Calls `draw` with the `defaults` that the user's `...` do not replace.
draw_with <- function(draw, defaults, ...) {
  given <- list(...)
  do.call(draw, c(defaults[!nzchar(names(defaults)) | !names(defaults) %in% names(given)], given))
}

usual_period <- function(result) {
  periods <- result$periods
  if (!is.null(result[["forecast"]])) return(periods[1])
  if (is.null(result[["area_status"]])) return(periods[length(periods)])
  known <- result[["area_status"]] %in% c("observed", "suppressed")
  periods[ceiling(max(which(known), 1) * length(periods) / length(known))]
}

chosen_period <- function(result, period) {
  periods <- result$periods
  if (is.null(period)) return(usual_period(result))
  if (is.numeric(period) && !as_labels(period)[1] %in% periods) period <- periods[period]
  if (length(period) != 1 || !period %in% periods) {
    refuse("period must be one of the result's ", length(periods), " periods: ", some_of(periods))
  }
  as_labels(period)
}

in_period <- function(result, name, period) {
  if (is.null(period)) result[[name]] else result[[name]][, period]
}

chief_field <- function(result) {
  has <- function(name) !all(is.na(result[[name]]))
  if ("cluster" %in% names(result$titles)) return("cluster")
  Find(has, c("forecast_rate", "forecast", "rate"), nomatch = "filtered")
}

plot.gsom_areas <- function(x, y, ..., show = NULL, period = NULL) {
  need_package("sf")
  if (!is_whole(x)) return(plot(plain_map(x), ...))
  run <- run_of(x)
  if (is.null(show)) show <- if (missing(y)) chief_field(run) else y
  titles <- run$titles
  if (inherits(run, "gsom_estimate")) titles["interval"] <- "Width of the interval"
  if (!is.character(show) || length(show) != 1 || !show %in% names(titles)) {
    refuse("show must be one of ", some_of(names(titles), length(titles)), ".")
  }
  period <- chosen_period(run, period)
  shown <- rows_of_period(x, period)
  field <- function(name) shown[[paste(c(name, if (!has_time(x)) period), collapse = "_")]]
  title <- paste(c(titles[[show]], period), collapse = ", ")
  draw_map(sf::st_geometry(shown), show, field, run, title, ...)
  invisible(x)
}

# `field` gives a field's values in the period that is drawn.
mapped_values <- function(show, field, run) {
  limit <- function(side) field(paste0(chief_field(run), side))
  if (show == "interval") return(limit("_upper") - limit("_lower"))
  if (show == "cluster") return(cluster_verdicts(field("cluster_p")))
  values <- field(show)
  if (!show %in% names(word_levels)) return(values)
  factor(replace(values, is.na(values), "neither"), word_levels[[show]])
}

draw_map <- function(shapes, show, field, run, title, ...) {
  values <- mapped_values(show, field, run)
  unreliable <- if (show %in% hatched_fields) which(field("reliable") == 0)
  overlaid <- length(unreliable) > 0 || show == "cluster"
  defaults <- list(sf::st_sf(values = values, geometry = shapes), lwd = 0.2, reset = !overlaid,
                   main = title)
  if (overlaid) {
    # sf leaves its layout in place for what is drawn on top.
    before <- graphics::par(c("mar", "mfrow"))
    on.exit(graphics::par(before))
  }
  draw_with(function(...) plot(...), c(defaults, colour_scale(show, values, no_change(run))), ...)
  if (length(unreliable)) hatch(shapes[unreliable])
  if (show == "cluster") number_clusters(shapes, field("cluster"), values)
}

hatched_fields <- c("filtered", "rate", "risk", "adjusted_risk", "change")
cluster_levels <- c("none", "not significant", "significant")
largest_significant_p <- 0.05

cluster_verdicts <- function(p_values) {
  factor(cluster_levels[ifelse(is.na(p_values), 1, 2 + (p_values <= largest_significant_p))],
         cluster_levels)
}

hatch <- function(shapes) {
  rings <- function(part) if (is.matrix(part)) list(part) else do.call(c, lapply(part, rings))
  for (shape in shapes) {
    if (!is.list(shape)) {
      graphics::points(rbind(unclass(shape)), pch = 4)
    } else if (length(shape)) {
      # One path that returns to its start after each ring leaves the holes clear.
      start <- rings(shape)[[1]][1, 1:2]
      path <- do.call(rbind, lapply(rings(shape), function(ring) rbind(ring[, 1:2], start)))
      graphics::polygon(path, density = 18, angle = -45, border = NA, col = "grey15", lwd = 0.5,
                        fillOddEven = TRUE)
    }
  }
  graphics::legend("bottomleft", "Unreliable estimate", density = 18, angle = -45, bty = "n")
}

# The separate parts of a cluster, but for its areas' outlying islands.
largest_parts <- function(merged, members, most = 6) {
  if (!inherits(merged, "sfc_MULTIPOLYGON")) return(merged)
  parts <- sf::st_cast(merged, "POLYGON")
  parts <- parts[lengths(sf::st_intersects(parts, sf::st_point_on_surface(members))) > 0]
  parts[utils::head(order(sf::st_area(parts), decreasing = TRUE), most)]
}

number_clusters <- function(shapes, numbers, verdicts) {
  planar <- sf::st_make_valid(sf::st_set_crs(shapes, NA))
  for (number in sort(unique(numbers))) {
    members <- which(numbers == number & !sf::st_is_empty(planar))
    if (!length(members)) next
    merged <- sf::st_union(planar[members])
    plot(merged, add = TRUE, lwd = 1.5, lty = if (verdicts[members[1]] == "significant") 1 else 2)
    at <- sf::st_coordinates(sf::st_point_on_surface(largest_parts(merged, planar[members])))
    graphics::points(at, pch = 21, bg = "white", cex = 2.4)
    graphics::text(at, labels = number, cex = 0.8)
  }
}

rows_of_period <- function(x, period) {
  if (!has_time(x) || is.null(period)) return(x)
  run <- run_of(x)
  if (!identical(x$filtered, run$by_row$filtered)) {
    refuse("The rows have changed since the run. Select those of one period, and plot a column.")
  }
  x[run$by_row$period == period, ]
}

# A change is a ratio, but under the Gaussian loss a difference.
no_change <- function(run) if (identical(run[["loss"]], "gaussian")) 0 else 1

word_levels <- list(signal = c("low", "neither", "high"), trend = c("falling", "neither", "rising"))

# For the fields whose colours do not depend on their values; NULL for any other.
fixed_scale <- function(show) {
  listed <- function(...) function(count) grDevices::colorRampPalette(c(...))(count)
  if (show %in% names(word_levels)) {
    list(pal = listed("#92c5de", "#f7f7f7", "#d7301f"), key.pos = 1)
  } else if (show == "cluster") {
    list(pal = listed("#f7f7f7", "#fee8c8", "#d7301f"), key.pos = 1)
  } else if (show %in% c("exceedance", "rising")) {
    # Only high chances are dark, so that the eye goes to them.
    list(pal = listed("#c6dbef", "#deebf7", "#f7f7f7", "#fc8d59", "#b30000"),
         breaks = c(0, 0.05, 0.2, 0.8, 0.95, 1))
  }
}

colour_scale <- function(show, values, unchanged) {
  diverging <- function(count) grDevices::hcl.colors(count, "Blue-Red 2")
  sequential <- function(count) grDevices::hcl.colors(count, "YlOrRd", rev = TRUE)
  if (!is.double(values)) return(as.list(fixed_scale(show)))
  if (all(is.na(values))) refuse("No area has a value of ", show, " to draw.")
  if (!is.null(fixed_scale(show))) return(fixed_scale(show))
  classes <- 7
  centre <- c(risk = 1, adjusted_risk = 1, cluster_risk = 1, residual = 0,
              change = unchanged)[show]
  if (!is.na(centre) && any(values != centre, na.rm = TRUE)) {
    # Each side of the centre has its own quantiles, so that red always means above it.
    side <- function(part, shares) if (length(part)) stats::quantile(part, shares, names = FALSE)
    below <- unique(side(values[which(values < centre)], 0:2 / 3))
    above <- unique(side(values[which(values > centre)], 1:3 / 3))
    colours <- diverging(classes)[c(seq(to = 3, length.out = length(below)), 4 + seq_along(above))]
    pal <- function(count) if (count == length(colours)) colours else diverging(count)
    return(list(pal = pal, breaks = unname(c(below, centre, above))))
  }
  breaks <- unique(stats::quantile(values, 0:classes / classes, na.rm = TRUE, names = FALSE))
  c(list(pal = sequential), if (length(breaks) > 1) list(breaks = breaks))
}

plot.gsom_estimate <- function(x, y, ..., period = NULL) {
  period <- chosen_period(x, period)
  name <- if (is.null(x[["risk"]])) "filtered" else "risk"
  rank <- order(in_period(x, name, period), na.last = NA)
  if (!length(rank)) refuse("No area has an estimate to draw.")
  ranked <- function(field) in_period(x, field, period)[rank]
  lower <- ranked(paste0(name, "_lower"))
  upper <- ranked(paste0(name, "_upper"))
  defaults <- list(ranked(name), type = "n", ylim = range(lower, upper, finite = TRUE),
                   xlab = "Areas, by rank", ylab = x$titles[[name]], main = period)
  draw_with(function(...) graphics::plot(...), defaults, ...)
  signals <- match(ranked("signal"), word_levels$signal, nomatch = 2)
  colours <- c("#4A6FE3", "grey70", "#D33F6A")[signals]
  graphics::segments(seq_along(rank), lower, y1 = upper, col = colours)
  graphics::points(ranked(name), pch = 20, cex = 0.5)
  graphics::abline(h = x$threshold, lty = 2)
  invisible(x)
}

plot.gsom_result <- function(x, y, ..., period = NULL) {
  period <- chosen_period(x, period)
  draw <- function(...) graphics::plot(...)
  if (!is.null(x[["filtered"]])) {
    names <- if (is.null(x[["rate"]])) c("observed", "filtered") else c("raw_rate", "rate")
    defaults <- list(in_period(x, names[1], period), in_period(x, names[2], period),
                     xlab = x$titles[[names[1]]], ylab = x$titles[[names[2]]], main = period)
    draw_with(draw, defaults, ...)
    graphics::abline(0, 1, lty = 2)
  } else if (!is.null(x[["eigenvalues"]])) {
    draw_with(draw, list(x$eigenvalues, xlab = "Mode", ylab = "Eigenvalue"), ...)
  } else {
    bands <- grep("^band_", names(x$titles), value = TRUE)
    energy <- vapply(bands, function(band) sum(in_period(x, band, period)^2), 0)
    draw_with(graphics::barplot, list(energy, ylab = "Sum of squares", main = period), ...)
  }
  invisible(x)
}
