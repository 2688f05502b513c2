# Prints what script/_lua-adversary offers at the end of the line $argv[1].
source script/_lua-adversary
complete -C $argv[1]
