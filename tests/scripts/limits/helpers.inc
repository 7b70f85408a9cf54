proc nested {open middle close depth} {return [string repeat $open $depth]$middle[string repeat $close $depth]}

# The result of a script, or the start of its error.
proc outcome {script} {
    catch {uplevel 1 $script} result
    string range $result 0 69
}
