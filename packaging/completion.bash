# Completion of tailrank's command line, for bash.

# _tailrank_offer OPTION...: adds what compgen finds for the current word.
_tailrank_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "${COMP_WORDS[COMP_CWORD]}")
}

# _tailrank_paths [PATTERN]: folders, and the files that match.
_tailrank_paths() {
    compopt -o filenames 2>/dev/null
    _tailrank_offer -d
    [[ $# -eq 0 ]] || _tailrank_offer -f -X "!$1"
}

_tailrank() {
    local command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} operands=0 option='' i flags
    COMPREPLY=()
    if [[ $COMP_CWORD -eq 1 ]]; then
        _tailrank_offer -W 'run check init sample eval predict status runs --help --version'
        return
    fi
    for ((i = 2; i < COMP_CWORD; i++)); do
        case ${COMP_WORDS[i]} in
        =) ;;
        -o | --output | -j | --jobs | -n | --count | --seed | --set) option=${COMP_WORDS[i]} ;;
        -*) option= ;;
        *) if [[ $option ]]; then option=; else operands=$((operands + 1)); fi ;;
        esac
    done

    if [[ $option == -o || $option == --output ]]; then
        _tailrank_paths
    elif [[ $option ]]; then
        return
    elif [[ $word == -* ]]; then
        flags=$("${COMP_WORDS[0]}" "$command" --help 2>/dev/null | grep -o -e '--[a-z-]*')
        _tailrank_offer -W "$flags"
    else
        case $command,$operands in
        init,0) _tailrank_offer -W 'calculix collapse dakota data field formula history json ngspice python slurm' ;;
        init,1 | status,0 | runs,0) _tailrank_paths ;;
        eval,1 | predict,1) _tailrank_paths '*.[cCtT][sS][vV]' ;;
        *,0) _tailrank_paths '*.y*ml' ;;
        esac
    fi
}

complete -F _tailrank tailrank
