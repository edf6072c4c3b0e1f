# Bash completion for gsom. It reads the program's own --help, so the two always agree.

_gsom_commands() { sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p'; }

_gsom_flags() { sed -n 's/^  \(-[^ ]*\).*/\1/p' | tr , '\n'; }

# The names that a flag takes, where its description reads "a, b or c" or "a: …; b: …".
_gsom_choices() {
  sed -E 's/ \([^)]*\)//g; s/  ([a-z]+): [^;]*; ([a-z]+): .*/  \1 or \2/' |
    sed -nE "s/^  (-.,)?$1 [^ ]+ +(([a-z0-9-]+, )*[a-z0-9-]+ or [a-z0-9-]+)([.;:].*)?$/\2/p" |
    sed 's/,//g; s/ or / /'
}

_gsom() {
  local current=$2 previous=$3 command=("${1/#\~/$HOME}") help word words
  help=$("${command[@]}" --help 2>/dev/null) || return
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    _gsom_commands <<<"$help" | grep -qxF -- "$word" || break
    command+=("$word")
    help=$("${command[@]}" --help 2>/dev/null)
  done

  # Bash splits --flag=value into three words.
  [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
  if [[ $current == -* ]]; then
    words=$(_gsom_flags <<<"$help")
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    words=$(_gsom_choices "$previous" <<<"$help")
  else
    words=$(_gsom_commands <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# With no match, Bash completes file names.
complete -o default -F _gsom gsom
