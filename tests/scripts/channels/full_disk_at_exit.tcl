# Unlike tclsh, which drops the output in silence.
catch {exec [info nameofexecutable] << {puts -nonewline lost} > /dev/full} message
puts $message ;# expect: error flushing "stdout": no space left on device
puts [lindex $errorCode 2] ;# expect: 1
