# Making, copying, moving and deleting files and trees.
proc attempt {args} {catch $args message; return $message}
proc create {name text} {set channel [open $name w]; puts -nonewline $channel $text; close $channel}
file mkdir a/b/c "with space/é"
create a/b/data 12345
file mtime a/b/data 1000000000
file attributes a/b/data -permissions 0o640
file link a/link b/data
file copy a copy
puts [list [file size copy/b/data] [file mtime copy/b/data] [file attributes copy/b/data -permissions]] ;# expect: 5 1000000000 00640
puts [list [file type copy/link] [file isdirectory copy/b/c] [file isfile copy/link] [file owned copy]] ;# expect: link 1 1 1
puts [attempt file copy a/b/data copy/b] ;# expect: error copying "a/b/data" to "copy/b/data": file already exists
puts [attempt file copy -force a/b/c a/b/data] ;# expect: can't overwrite file "a/b/data" with directory "a/b/c"
puts [attempt file rename a a/b] ;# expect: error renaming "a" to "a/b/a": trying to rename a volume or move a directory into itself
puts [attempt file rename a copy missing] ;# expect: error renaming: target "missing" is not a directory
puts [attempt file mkdir a/b/data/below] ;# expect: can't create directory "a/b/data": file already exists
puts [list [attempt file delete copy] $errorCode] ;# expect: {error deleting "copy": directory not empty} {POSIX EEXIST {file already exists}}
file rename copy "with space/é"
puts [glob with*/*/*] ;# expect: {with space/é/copy}
file delete -force "with space" missing
puts [glob *] ;# expect: a
puts [lmap change {u+x,g-r a=r rwSr-x--t 0o755} {file attributes a/b/data -permissions $change; file attributes a/b/data -permissions}] ;# expect: 00700 00444 05651 00755
puts [attempt file attributes a/b/data -permissions bogus] ;# expect: unknown permission string format "bogus"
puts [list [file readable a/b/data] [file writable a/b/data] [file executable a/b/data] [file atime a/b/data 5]] ;# expect: 1 1 1 5
set channel [file tempfile name a/scratch.txt]
puts [list [string match a/scratch_??????.txt $name] [file exists $name] [expr {$channel in [file channels]}]] ;# expect: 1 1 1
