# Prints what script/_lua-adversary makes of the line $1. zsh completes only on a terminal.
zmodload zsh/zpty
zpty shell env TERM=xterm zsh -fi
zpty -w shell 'bindkey -e; fpath=($PWD/script $fpath); autoload compinit; compinit -uD; echo RE${:-ADY}'
zpty -r shell output '*READY*'
zpty -w shell "$1"$'\t\C-aprint -r -- \C-e > line; echo DO${:-NE}'
zpty -r shell output '*DONE*'
zpty -d shell
cat line
