type item = { name : string; count : int }
type change = Add of item | Drop of string | Clear

let log = ref []
let note text = log := text :: !log
let total items = List.fold_left (fun sum item -> sum + item.count) 0 items

let rec apply items = function
  | Add item -> item :: items
  | Drop name -> List.filter (fun item -> item.name <> name) items
  | Clear -> if items = [] then items else apply (List.tl items) Clear

module Names = struct
  let of_item item = item.name
  let all items = List.map of_item items

  module Sorted (Order : sig
    val compare : string -> string -> int
  end) =
  struct
    let first items = List.hd (List.sort Order.compare (all items))
    let is_first name items = first items = name
  end
end

module ByText = Names.Sorted (String)
open Names

let label ?(prefix = "item") ~count name = Printf.sprintf "%s %s: %d" prefix name count
let () = note (label ~count:1 "nail")
let total items = float_of_int (total items) /. 2.
let stock = List.fold_left apply [] [ Add { name = "nail"; count = 3 }; Drop "screw" ]
let report = (total stock, all stock, ByText.is_first "nail" stock)
