type _ term =
  | Int : int -> int term
  | Pair : 'a term * 'b term -> ('a * 'b) term
  | If : bool term * 'a term * 'a term -> 'a term
  | Zero : int term -> bool term
type any = Any : 'a * ('a -> string) -> any
type (_, _) eq = Refl : ('a, 'a) eq
type 'a nest = Flat of 'a | Deep of ('a * 'a) nest
let rec eval : type a. a term -> a = function
  | Int n -> n
  | Pair (a, b) -> eval a, eval b
  | If (c, a, b) -> if eval c then eval a else eval b
  | Zero n -> eval n = 0
let show (Any (x, print)) = print x
let cast (type a b) (Refl : (a, b) eq) (x : a) : b = x
let rec depth : 'a. 'a nest -> int = function Flat _ -> 0 | Deep n -> 1 + depth n
let tagged : type a. a term -> [> `Value of a ] = fun t -> `Value (eval t)
let wrong : type a. a term -> a = function Int _ -> «true» | t -> eval t (* Mismatch *)
let leak (Any (x, _)) = «x» (* Escape *)
let special : 'a. 'a -> 'a = fun x -> «x + 1» (* Mismatch *)
let t = If («Int 1», Int 2, Int 3) (* Mismatch *)
let «unrefined» = function «Int _» -> 0 | «Zero _» -> 1 (* Mismatch *)
let «Any (_, _)» = Any (1, string_of_int) (* ExistentialInDefinition *)

let rec first : type a. (a list as 'l) -> 'l = fun l -> l and second : type a. (a option as 'l) -> 'l = fun o -> o

(* A quantified variable is no locally abstract type. *)
type _ literal = Number : int -> int literal | Truth : bool -> bool literal
type _ held = Held : 'a -> 'a held
type reader = { read : 'a. 'a literal -> 'a }
let unheld : 'a. 'a held -> 'a = function Held x -> x
let by_name : 'a. 'a literal -> 'a = fun (type a) (x : a literal) : a -> match x with Number n -> n | Truth b -> b
let named_reader = { read = fun (type a) (x : a literal) : a -> match x with Number n -> n | Truth b -> b }
let plain : «'a. 'a literal -> int» = «function Number n -> n | Truth _ -> 0» (* Quantified *)
let plain_reader = «{ read = function Number n -> n | Truth b -> b }» (* Quantified *)
let plain_method = object method size : «'a. 'a literal -> int» = «function Number _ -> 1 | _ -> 0» end (* Quantified *)
