# Links, and what they do to `file normalize`, `cd` and `pwd`.
set top [pwd]
proc relative {name} {string map [list $::top TOP] $name}
file mkdir real/inner
close [open real/data w]
puts [list [file link shortcut real/inner] [file link -hard twin real/data]] ;# expect: real/inner real/data
puts [list [file type shortcut] [file type twin] [file readlink shortcut] [file link shortcut]] ;# expect: link file real/inner real/inner
puts [lmap name {shortcut shortcut/x shortcut/../data missing/../real} {relative [file normalize $name]}] ;# expect: TOP/shortcut TOP/real/inner/x TOP/real/data TOP/real
file stat shortcut followed
file lstat shortcut itself
file stat twin twin
puts [list [catch {file stat twin a(b)} message] $message] ;# expect: 1 {can't set "a(b)(dev)": variable isn't array}
puts [list $followed(type) $itself(type) $twin(nlink)] ;# expect: directory link 2
puts [list [catch {file link shortcut real} message] $message] ;# expect: 1 {could not create new link "shortcut": that path already exists}
puts [list [catch {file link other missing} message] $message] ;# expect: 1 {could not create new link "other": target "missing" doesn't exist}
puts [list [catch {file readlink real} message] $message] ;# expect: 1 {could not read link "real": invalid argument}
cd shortcut
puts [relative [pwd]] ;# expect: TOP/shortcut
cd ..
puts [relative [pwd]] ;# expect: TOP/real
puts [list [catch {cd missing} message] $message] ;# expect: 1 {couldn't change working directory to "missing": no such file or directory}
cd $top/shortcut
puts [relative [file normalize x]] ;# expect: TOP/real/inner/x
