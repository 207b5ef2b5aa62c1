type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type account = { owner : string; mutable balance : int }

exception Overdrawn of string

let rec insert key = function
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (left, here, right) when key < here -> Node (insert key left, here, right)
  | Node (left, here, right) -> Node (left, here, insert key right)

let withdraw ~amount account =
  if amount > account.balance then raise (Overdrawn account.owner)
  else begin
    account.balance <- account.balance - amount;
    print_endline "done"
  end

module type COUNTER = sig
  type t

  val next : t -> t * int list
end

module Counter : COUNTER = struct
  type t = int

  let next n =
    let squares = List.map (fun i -> i * i) [ n; n + 1 ] in
    (n + 1, squares)
end

class stack = object
  val mutable items = [ 0 ]
  method push item = items <- item :: items
end

let () =
  let account = { owner = "a"; balance = 10 } in
  for amount = 1 to 3 do
    try withdraw ~amount account with Overdrawn name -> prerr_endline name
  done;
  match insert account.balance Leaf with
  | Leaf -> ()
  | Node (_, first, _) -> print_int [| first |].(0)
