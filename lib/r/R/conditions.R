# The way into C++, and the conditions that come back.

# Runs one of the jobs in src/call.cpp. The request's `ids` name areas in messages.
call_core <- function(job, ...) {
  reply <- .Call(C_call_core, job, list(...))
  for (notice in reply$said) {
    tell(notice$code, notice$message, areas = notice$areas, warns = notice$warns)
  }
  if (!is.null(reply$error)) {
    refuse(reply$error$message, code = reply$error$code, areas = reply$error$areas)
  }
  reply$value
}

new_condition <- function(kind, code, message, areas) {
  structure(
    list(message = message, call = NULL, code = code, areas = areas),
    class = c(paste0("gsom_", c(code, kind)), kind, "condition")
  )
}

refuse <- function(..., code = "bad_input", areas = integer()) {
  stop(new_condition("error", code, paste0(...), areas))
}

tell <- function(code, ..., areas = integer(), warns = TRUE) {
  if (warns) {
    warning(new_condition("warning", code, paste0(...), areas))
  } else {
    message(new_condition("message", code, paste0(..., "\n"), areas))
  }
}

# Evaluates `result`, and keeps in it what was said meanwhile. Warnings still reach the caller.
keeping_notes <- function(result) {
  said <- list(warnings = character(), notices = character())
  result <- withCallingHandlers(
    result,
    gsom_warning = function(condition) said$warnings <<- c(said$warnings, condition$message),
    gsom_message = function(condition) {
      said$notices <<- c(said$notices, trimws(condition$message))
      invokeRestart("muffleMessage")
    }
  )
  result[names(said)] <- said
  result$report[names(said)] <- said
  result
}

need_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    refuse("This needs the package ", name, ". Install it with install.packages(\"", name, "\").")
  }
}

# The first few items, for a message.
some_of <- function(items, most = 5) {
  shown <- toString(encodeString(as_labels(utils::head(items, most)), quote = "'"))
  if (length(items) > most) paste(shown, "and", length(items) - most, "more") else shown
}

# As text, with whole numbers in full: as.character() writes the id 100000 as "1e+05".
as_labels <- function(values) {
  values <- plain_values(values)
  labels <- as.character(values)
  if (is.double(values) && !is.object(values)) {
    whole <- is.finite(values) & values == round(values)
    labels[whole] <- sprintf("%.0f", values[whole])
  }
  enc2utf8(labels)
}
