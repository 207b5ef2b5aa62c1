open Base

let lengths words = List.map words ~f:String.length
let total = List.fold (lengths [ "a"; "bc" ]) ~init:0 ~f:( + )
let ages = Map.of_alist_exn (module String) [ ("a", 1); ("b", 2) ]
let age = Map.find ages "a" |> Option.value ~default:total
let seen = Hashtbl.create (module Int)
let () = Hashtbl.set seen ~key:age ~data:(Set.of_list (module Char) [ 'a' ])

let half n =
  let open Or_error.Monad_infix in
  (if n % 2 = 0 then Ok n else Or_error.error_string "odd") >>| fun n -> n / 2

module Point = struct
  module T = struct
    type t = int * int

    let compare (a, _) (b, _) = Int.compare a b
    let sexp_of_t (a, b) = Sexp.List [ Int.sexp_of_t a; Int.sexp_of_t b ]
  end

  include T
  include Comparable.Make (T)
end

let points = Set.singleton (module Point) (Point.max (1, 2) (3, 4))
let line = String.concat ~sep:", " [ Int.to_string (Set.length points); Float.(to_string (1. + 2.)) ]
