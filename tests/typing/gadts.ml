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
