# Prints what script/_lua-adversary offers at the end of the line $1.
source script/_lua-adversary
read -ra COMP_WORDS <<<"${1//=/ = }"
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
_lua_adversary
printf '%s\n' "${COMPREPLY[@]}"
