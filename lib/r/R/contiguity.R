# contiguity(), and the neighbour list that it returns.

contiguity <- function(x, contiguity = "queen", snap = NULL, connect = FALSE, nearest = NULL,
                       within = NULL, edge_weights = NULL, id = NULL, threads = NULL) {
  if (is_map(x)) {
    x <- as_map(x)
    given <- column_arguments("id", x, parent.frame())
    areas <- areas_by_id(x, given[["id"]])
    settings <- linking_settings(contiguity, snap, connect, nearest, within, edge_weights, threads)
    links <- link_shapes(x, settings, areas$ids, areas$of_row)
    return(as_neighbours(links, if (is.null(areas$ids)) row.names(x) else areas$ids))
  }
  refuse_linking(contiguity, snap, connect, nearest, within)
  links <- read_links(x, edge_weights, ids = if (!is.null(id)) as_labels(id))
  if (!is.null(id) && length(id) != links$nodes) {
    refuse("id has ", length(id), " entries, but the graph has ", links$nodes, " nodes.")
  }
  ids <- if (is.null(id)) links$ids else as_labels(id)
  as_neighbours(tidy_links(links, ids), ids)
}

# The areas' `ids` (NULL without `id`), and the area `of_row` each row.
areas_by_id <- function(map, id) {
  if (!NROW(map)) refuse("There are no areas.")
  if (is.null(id)) return(list(ids = NULL, of_row = seq_len(NROW(map))))
  data <- if (is.data.frame(map)) without_shapes(map) else data.frame(row.names = seq_along(map))
  # Only the ids are wanted, so the values are zeros.
  study <- read_study(double(nrow(data)), data, list(), list())
  read <- read_frames("filter", study, data, list(id = id), TRUE)
  list(ids = read$ids, of_row = read$area_of_row)
}

refuse_linking <- function(contiguity, snap, connect, nearest, within) {
  if (!identical(contiguity, "queen") || !isFALSE(connect) || length(c(snap, nearest, within))) {
    refuse("contiguity, snap, connect, nearest and within link shapes, so they cannot go with ",
           "a graph.")
  }
}

# spdep's neighbour list, in which an island has the one neighbour 0.
as_neighbours <- function(links, ids) {
  owner <- factor(c(links$to, links$from), seq_len(links$nodes))
  neighbours <- unname(split(c(links$from, links$to), owner))
  neighbours[lengths(neighbours) == 0] <- list(0L)
  structure(
    neighbours,
    region.id = if (is.null(ids)) as.character(seq_len(links$nodes)) else ids,
    edge_weights = if (!is.null(links$weight)) unname(split(rep(links$weight, 2), owner)),
    sym = TRUE, class = c("gsom_graph", "nb")
  )
}

as.data.frame.gsom_graph <- function(x, ...) {
  links <- links_of_neighbours(x, attr(x, "edge_weights"))
  edges <- as.data.frame(links[intersect(c("from", "to", "weight"), names(links))])
  structure(edges[edges$from < edges$to, ], row.names = seq_len(sum(edges$from < edges$to)))
}

print.gsom_graph <- function(x, ...) {
  edges <- as.data.frame(x)
  cat("A neighbour graph of ", counted(length(x), "area"), ", with ",
      counted(nrow(edges), if (is.null(edges$weight)) "edge" else "weighted edge"), " and ",
      counted(length(x) - length(unique(c(edges$from, edges$to))), "island"), ".\n", sep = "")
  invisible(x)
}

counted <- function(number, noun) paste0(number, " ", noun, if (number != 1) "s")

# Each edge once, with a warning of islands.
tidy_links <- function(links, ids) call_core("tidy", links = links, ids = ids)
