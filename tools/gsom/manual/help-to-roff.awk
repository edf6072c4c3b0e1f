# Turns the --help of one command, named by the variable `command`, into a section of a man page.

function roff(text) {
  gsub(/\\/, "\\e", text)
  gsub(/-/, "\\-", text)
  gsub(/'/, "\\(aq", text)
  return "\\&" text
}

function leave_block() {
  if (block == "example") print ".EE"
  block = ""
}

BEGIN { print ".SH " (command == "" ? "DESCRIPTION" : "GSOM " toupper(command)) }

/^ *$/ {
  if (block == "example") print ""
  next
}

/^Usage: / {
  print ".PP\n.B " roff(substr($0, 8))
  next
}

/^Examples?:$/ {
  leave_block()
  print ".SS Examples\n.EX"
  block = "example"
  next
}

/^[^ ].*:$/ {
  leave_block()
  print ".SS " roff(substr($0, 1, length($0) - 1))
  block = "list"
  next
}

/^[^ ]/ {
  if (block != "") print (block == "example" ? ".EE\n" : "") ".PP"
  block = ""
  print roff($0)
  next
}

# The description starts in column 31, or on the next line when the name runs past that.
block == "list" && /^  [^ ]/ {
  name = $0
  text = ""
  if (substr($0, 30, 1) == " " && (substr($0, 29, 1) == " " || substr($0, 31) ~ /[a-z]/)) {
    name = substr($0, 1, 30)
    text = substr($0, 31)
  }
  gsub(/^ +| +$/, "", name)
  sub(/,-/, ", -", name)
  print ".TP\n\\fB" roff(name) "\\fR"
  if (text != "") print roff(text)
  next
}

{
  sub(block == "example" ? "^  " : "^ +", "")
  print roff($0)
}

END { leave_block() }
