type int
type char
type string
type bytes
type float
type bool = false | true
type unit = ()
type exn = ..
type 'a array
type 'a list = [] | (::) of 'a * 'a list
type 'a option = None | Some of 'a
type nativeint
type int32
type int64
type +'a lazy_t
type extension_constructor
type floatarray
type +'a iarray
type 'a atomic_loc
type 'a eff = ..
type (-'a, +'b) continuation
exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Undefined_recursive_module of (string * int * int)
exception Invalid_argument of string
exception Failure of string
exception Sys_error of string
exception Not_found
exception Out_of_memory
exception Stack_overflow
exception End_of_file
exception Division_by_zero
exception Sys_blocked_io
