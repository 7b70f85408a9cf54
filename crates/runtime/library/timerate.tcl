# Offers the unsupported command by its short name.
namespace eval ::tcl::unsupported {namespace export timerate}
namespace import ::tcl::unsupported::timerate
