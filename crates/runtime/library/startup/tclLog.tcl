
# Reports a problem that is no error of the running script.
catch {puts stderr $string}
