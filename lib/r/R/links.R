# Other packages' graphs become "links": a list of `nodes`, `from`, `to`, and perhaps `weight`
# and `ids`.

# `nodes` and `ids` are the data's, for an edge list, which does not say how many nodes there are.
read_links <- function(graph, edge_weights = NULL, nodes = NULL, ids = NULL) {
  if (is_measured(edge_weights)) {
    refuse("edge_weights is ", some_of(edge_weights), ", but with a graph and no shapes it must ",
           "be TRUE or one weight for each edge.")
  }
  if (is.null(edge_weights)) {
    edge_weights <- inherits(graph, "gsom_graph") && !is.null(attr(graph, "edge_weights"))
  }
  own <- isTRUE(edge_weights) || is.character(edge_weights)
  links <- links_of(graph, own, nodes, ids)
  if (!own) {
    links$weight <- if (!isFALSE(edge_weights)) listed_weights(edge_weights, graph, links)
  } else if (length(links$weight) < length(links$from)) {
    refuse("edge_weights asks for the graph's own weights, but it has none.")
  }
  links <- checked_links(links)
  directed <- !is_edge_list(graph, nodes) &&
    (!inherits(graph, "igraph") || igraph::is_directed(graph))
  if (directed) note_directions(links)
  links
}

note_directions <- function(links) {
  forth <- as.double(links$from) * (links$nodes + 1) + links$to
  back <- as.double(links$to) * (links$nodes + 1) + links$from
  one_way <- length(setdiff(back, forth))
  if (one_way > 0) {
    tell("one_way_links", "The graph is directed, and gsom's graphs are not. Made ",
         counted(one_way, "one-way link"), " mutual: two nodes are neighbours if either points to ",
         "the other.", warns = FALSE)
  }
}

listed_weights <- function(weights, graph, links) {
  if (!inherits(graph, "igraph") && !is_edge_list(graph, links$nodes)) {
    refuse("Only an edge list or an igraph has an order for edge_weights to follow. Put the ",
           "weights in the graph, and give edge_weights = TRUE.")
  }
  if (length(weights) != length(links$from)) {
    refuse("edge_weights has ", length(weights), " entries for ", length(links$from), " edges.")
  }
  weights
}

links_of <- function(graph, weighted, nodes, ids) {
  if (inherits(graph, "listw")) {
    if (weighted && identical(graph$style, "W")) {
      refuse("The weights of style \"W\" differ in the two directions of a link. Make the listw ",
             "with style = \"B\", or leave out edge_weights.")
    }
    links_of_neighbours(graph$neighbours, graph$weights)
  } else if (inherits(graph, "nb")) {
    links_of_neighbours(graph, if (weighted) attr(graph, "edge_weights"))
  } else if (inherits(graph, "sgbp")) {
    links_of_neighbours(graph, NULL)
  } else if (inherits(graph, "igraph")) {
    need_package("igraph")
    ends <- igraph::as_edgelist(graph, names = FALSE)
    list(nodes = igraph::vcount(graph), from = ends[, 1], to = ends[, 2],
         weight = igraph::edge_attr(graph, "weight"), ids = igraph::vertex_attr(graph, "name"))
  } else if (is_edge_list(graph, nodes)) {
    links_of_edge_list(graph, nodes, ids)
  } else if (is.matrix(graph) || inherits(graph, "Matrix")) {
    links_of_adjacency(graph)
  } else {
    refuse("graph must be an nb, a listw, an igraph, an adjacency matrix or a two-column matrix ",
           "of edges, not an object of class ", class(graph)[1], ".")
  }
}

links_of_neighbours <- function(neighbours, weights) {
  lists <- lapply(unclass(neighbours), function(others) others[others != 0])
  if (!is.null(weights) && !identical(unname(lengths(weights)), unname(lengths(lists)))) {
    refuse("The graph's weights do not match its neighbours. Was it edited after it was made?")
  }
  links <- list(
    nodes = length(lists), from = rep(seq_along(lists), lengths(lists)),
    to = c(integer(), unlist(lists, use.names = FALSE)), ids = attr(neighbours, "region.id")
  )
  links$weight <- unlist(weights, use.names = FALSE)
  links
}

# A 2 by 2 matrix is an adjacency matrix if it has a 0, which is no node's number.
is_edge_list <- function(graph, nodes) {
  if (is.data.frame(graph)) return(ncol(graph) == 2 || "weight" %in% names(graph)[-(1:2)])
  is.matrix(graph) && ncol(graph) == 2 &&
    !(nrow(graph) == 2 && all(nodes == 2) && any(graph == 0, na.rm = TRUE))
}

links_of_edge_list <- function(edges, nodes, ids) {
  edges <- as.data.frame(edges)
  links <- list(from = edges[[1]], to = edges[[2]], weight = edges[-(1:2)][["weight"]])
  if (!holds_positions(links$from, links$to, ids)) return(with_ids_looked_up(links, nodes, ids))
  if (is.null(nodes) && !is.null(ids)) nodes <- length(ids)
  c(links, nodes = if (is.null(nodes)) max(0, as.double(c(links$from, links$to))) else nodes)
}

# Whether the ends of the edges are the nodes' numbers, and not their ids.
holds_positions <- function(from, to, ids) {
  if (!length(from)) return(TRUE)
  if (!is.numeric(from) || !is.numeric(to)) return(FALSE)
  ends <- c(from, to)
  if (is.null(ids) || !all(as_labels(ends) %in% ids)) return(TRUE)
  if (!all(ends %in% seq_along(ids))) return(FALSE)
  if (any(ids[ends] != as_labels(ends))) {
    refuse("The edge list's numbers could be the areas' positions or their ids. Give ids as ",
           "text, or pass positions through contiguity() first.")
  }
  TRUE
}

with_ids_looked_up <- function(links, nodes, ids) {
  ends <- c(as_labels(links$from), as_labels(links$to))
  if (is.null(ids) && !is.null(nodes)) {
    refuse("The edge list holds names such as ", some_of(ends[1]), ", but the data have none. ",
           "Name the values, give id, or number the nodes from 1.")
  }
  if (is.null(ids)) ids <- unique(ends[!is.na(ends)])
  if (!all(ends %in% ids)) {
    refuse("The edge list names ", some_of(setdiff(ends, ids)), ", which the data do not have.")
  }
  links[c("from", "to")] <- lapply(links[c("from", "to")], function(end) match(as_labels(end), ids))
  c(links, list(nodes = length(ids), ids = ids))
}

links_of_adjacency <- function(adjacency) {
  if (nrow(adjacency) != ncol(adjacency)) {
    refuse("graph is ", nrow(adjacency), " by ", ncol(adjacency), ", but an adjacency matrix is ",
           "square, and an edge list has two columns.")
  }
  if (is.matrix(adjacency)) {
    if (!is.numeric(adjacency) && !is.logical(adjacency)) refuse("graph must hold numbers.")
    at <- which(is.na(adjacency) | adjacency != 0, arr.ind = TRUE, useNames = FALSE)
    entries <- list(i = at[, 1], j = at[, 2], x = adjacency[at])
  } else {
    need_package("Matrix")
    entries <- Matrix::mat2triplet(adjacency, uniqT = TRUE)
    if (is.null(entries$x)) entries$x <- rep(1, length(entries$i))
  }
  if (anyNA(entries$x)) refuse("The adjacency matrix has NA. Write 0 where there is no link.")
  ids <- rownames(adjacency)
  if (!is.null(ids) && setequal(ids, colnames(adjacency)) && !anyDuplicated(ids)) {
    entries$j <- match(colnames(adjacency), ids)[entries$j]
  }
  kept <- entries$x != 0
  list(nodes = nrow(adjacency), from = entries$i[kept], to = entries$j[kept],
       weight = entries$x[kept], ids = ids)
}

checked_links <- function(links) {
  ends <- as.double(c(links$from, links$to))
  last <- min(links$nodes, .Machine$integer.max - 1, na.rm = TRUE)
  wrong <- is.na(ends) | ends < 1 | ends > last | ends != round(ends)
  if (any(wrong)) {
    refuse("The graph names the node ", ends[wrong][1], ", but nodes are numbered from 1 to ",
           as_labels(last), ".", if (isTRUE(ends[wrong][1] == 0)) " Add 1 to each number.")
  }
  links[c("nodes", "from", "to")] <- lapply(links[c("nodes", "from", "to")], as.integer)
  links$weight <- if (!is.null(links$weight)) as_numbers(links$weight, "edge_weights")
  links$ids <- if (!is.null(links$ids)) as_labels(links$ids)
  links
}
