type account = { owner : string; mutable balance : int; tags : string list }
let fresh owner = { owner; balance = 0; tags = [] }
let deposit account amount = account.balance <- account.balance + amount
let renamed account owner = { account with owner }
let owners accounts = List.map (fun { owner; _ } -> owner) accounts
let richest = function [] -> None | first :: rest -> Some (List.fold_left (fun a b -> if a.balance > b.balance then a else b) first rest)
let by_owner accounts = List.sort (fun a b -> String.compare a.owner b.owner) accounts
let index accounts = let table = Hashtbl.create 8 in List.iter (fun a -> Hashtbl.replace table a.owner a) accounts; table
let wrong = deposit (fresh "a") «"ten"» (* Mismatch *)
let wrong = { owner = "a"; balance = «1.5»; tags = [] } (* Mismatch *)
let wrong = «{ owner = "a"; balance = 1 }» (* MissingFields *)
let wrong account = «account.balance <- "b"» (* Mismatch *)
let wrong account = account.«ballance» (* Unbound *)
let first_owner = (fresh "b").owner
let wrong = «owners (fresh "a")» (* Mismatch *)
let wrong accounts = «List.sort (fun a b -> a.balance < b.balance) accounts» (* Mismatch *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
let rec size = function Leaf -> 0 | Node (left, _, right) -> size left + 1 + size right
let rec map_tree f = function Leaf -> Leaf | Node (l, x, r) -> Node (map_tree f l, f x, map_tree f r)
let rec to_seq tree () = match tree with Leaf -> Seq.Nil | Node (l, x, r) -> Seq.append (to_seq l) (Seq.cons x (to_seq r)) ()
let rec even_depth = function Leaf -> true | Node (l, _, _) -> odd_depth l
and odd_depth = function Leaf -> false | Node (l, _, _) -> even_depth l
let wrong = «Node (Leaf, 1)» (* ConstructorArity *)
let wrong = «Node (Node (Leaf, 1, Leaf), "a", Leaf)» (* Mismatch *)
let wrong = function Leaf -> 0 | «Nod _» -> 1 (* NotInType *)
let wrong tree = «size tree ^ " nodes"» (* Mismatch *)
let rec wrong = «function Leaf -> Leaf | Node (l, x, _) -> Node (l, l, x)» (* Mismatch *)
exception Overdrawn of { account : account; missing : int }
let withdraw account amount = if amount > account.balance then raise (Overdrawn { account; missing = amount - account.balance }) else deposit account (-amount)
let attempt account = match withdraw account 5 with () -> Ok account | exception Overdrawn { missing; _ } -> Error missing
let guarded f = Fun.protect ~finally:(fun () -> flush stdout) f
let wrong account = «try withdraw account 5 with Overdrawn _ -> false» (* Mismatch *)
let wrong () = «raise "overdrawn"» (* Mismatch *)
let wrong f = «Fun.protect ~finally:(flush stdout) f» (* Mismatch *)
let ( let* ) = Result.bind
let ( let+ ) result f = Result.map f result
let ( and+ ) a b = match (a, b) with Ok a, Ok b -> Ok (a, b) | Error e, _ | _, Error e -> Error e
let both a b = let+ a = attempt a and+ b = attempt b in a.balance + b.balance
let twice account = let* account = attempt account in attempt account
let wrong account = «let* account = attempt account in account.balance» (* Mismatch *)
let wrong account = «let* owner = account.owner in Ok owner» (* Mismatch *)
let wrong a b = «let* a = attempt a and* b = attempt b in Ok (a, b)» (* Unbound *)
module Names = Map.Make (String)
module Numbers = Set.Make (Int)
let count words = List.fold_left (fun all word -> Names.update word (fun n -> Some (1 + Option.value n ~default:0)) all) Names.empty words
let lengths words = Numbers.of_list (List.map String.length words)
let total counts = Names.fold (fun _ n sum -> n + sum) counts 0
let wrong = «Names.add 1 "one" Names.empty» (* Mismatch *)
let wrong words = «Numbers.cardinal (count words)» (* Mismatch *)
let wrong = «Numbers.union Numbers.empty [ 1 ]» (* Mismatch *)
let pp out account = Format.fprintf out "@[%s:@ %d@]" account.owner account.balance
let show account = Format.asprintf "%a" pp account
let log format = Printf.ksprintf prerr_endline ("log: " ^^ format)
let parse line = Scanf.sscanf line "%s@:%d" (fun owner balance -> { owner; balance; tags = [] })
let () = log "%s has %05.2f%%" "a" 1.5
let wrong account = «Printf.printf "%a" pp account» (* Mismatch *)
let wrong () = «log "%d" "one"» (* Mismatch *)
let wrong name = «Printf.sprintf ("hello " ^ name)» (* Mismatch *)
let wrong line = «Scanf.sscanf line "%d" String.length» (* Mismatch *)
let matrix n = Array.init n (fun i -> Array.init n (fun j -> float (i * j)))
let trace m = let sum = ref 0. in for i = 0 to Array.length m - 1 do sum := !sum +. m.(i).(i) done; !sum
let shout text = let bytes = Bytes.of_string text in Bytes.set bytes 0 'A'; Bytes.to_string bytes
let drain queue = while not (Queue.is_empty queue) do print_string (Queue.pop queue) done
let wrong () = for i = 0 to «2.5» do print_int i done (* Mismatch *)
let wrong () = while «1» do () done (* Mismatch *)
let corner = (matrix 2).(0).(0) +. 1.
let wrong () = «(matrix 2).(0) +. 1.» (* Mismatch *)
let wrong () = «"abc".[0] ^ "d"» (* Mismatch *)
let wrong () = «trace (Array.make 2 0.)» (* Mismatch *)
let pad ?(fill = ' ') ~width text = String.make (max 0 (width - String.length text)) fill ^ text
let padded = List.map (pad ~width:4) [ "a" ]
let forwarded ?fill text = pad ?fill ~width:8 text
let wrong = pad ~width:«"4"» "a" (* Mismatch *)
let wrong = «pad ?fill:'x' ~width:4 "a"» (* Mismatch *)
let wrong = «pad ~width:4 ~height:2 "a"» (* NoSuchLabel *)
let wrong = «String.length (pad "a")» (* Mismatch *)
let cached = lazy (size Leaf)
let forced = match cached with (lazy n) -> n + 1
let wrong = «cached + 1» (* Mismatch *)
let classify = function 'a' .. 'z' | 'A' .. 'Z' -> `Letter | '0' .. '9' as c -> `Digit (Char.code c - 48) | _ -> `Other
let weight c = match classify c with `Digit n -> n | `Letter | `Other -> 0
let wrong c = «match classify c with `Digit n -> n ^ "" | _ -> ""» (* Mismatch *)
let wrong = function «Some x | None» -> x (* UnevenOrPattern *)
let wrong = function «x, x» -> x (* Duplicate *)
let wrong n = match n with _ when «n + 1» -> 0 | _ -> 1 (* Mismatch *)
module type STORE = sig type t val empty : t val add : string -> t -> t val size : t -> int end
module Listed : STORE = struct type t = string list let empty = [] let add = List.cons let size = List.length end
module Filled (S : STORE) = struct let of_list names = List.fold_right S.add names S.empty end
module Filled_list = Filled (Listed)
let filled = Listed.size (Filled_list.of_list [ "a" ])
let size_with (module S : STORE) names = let module F = Filled (S) in S.size (F.of_list names)
let wrong = «List.length Listed.empty» (* Mismatch *)
let wrong = «Listed.remove» "a" Listed.empty (* Unbound *)
type wrong = «_» list (* WildcardInDeclaration *)
exception Wrong of { reason : «_» } (* WildcardInDeclaration *)
let wrong = function «`Int» -> 0 | «`Int n» -> n (* TagWithBothArities *)
let wrong = function «48 .. 'Z'» -> 0 | _ -> 1 (* RangeOfNonCharacters *)
let wrong : «type n. 'n -> n» = fun _ -> assert false (* QuotedAbstractType *)
let wrong : type a. «int a» -> int = fun _ -> 0 (* TypeArity *)
let wrong = object method size = 1 method «size» = 2 end (* DefinedTwice *)
let wrong = object val size = 1 val «size» = 2 end (* DefinedTwice *)
class sized = object method size = 1 end
class resized = object inherit sized method! size = 2 val size = 3 end
class wrong = object inherit sized method! «seize» = 2 end (* OverridesNothing *)
class wrong = object inherit «wrong» end (* NotYetDefined *)
class type wrong = «wrong» (* NotYetDefined *)
let wrong = «function Overdrawn r -> { r with missing = 0 } | _ -> assert false» (* InlineRecordEscapes *)
