open Stock

let cache = Hashtbl.create 8
let pair x = (x, x)
let remember item = Hashtbl.replace cache item.name (pair item.count)
let kind = function Add _ -> `Grows | Drop _ | Clear -> `Shrinks

module Till : sig
  type t

  val empty : t
  val add : t -> item -> t
end = struct
  type t = int

  let empty = 0
  let add till item = till + item.count
end

let till = List.fold_left Till.add Till.empty stock
let half = total stock +. 1.
let () = List.iter remember stock
let () = note (Stock.ByText.first stock)
