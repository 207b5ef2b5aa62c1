(* Existential types, explicit polymorphism and the types of self. *)
type any = Any : 'a * ('a -> string) -> any
let show (Any (x, f)) = f x
let leak (Any (x, _)) = «x» (* Escape *)
let leak_in_row (Any (x, _)) = «`Held x» (* Escape *)
let leak_by_annotation (Any (x, f)) = ignore «(f : 'b -> string)»; 0 (* Escape *)
let leak_to_cell cell (Any (x, _)) = «cell := [ x ]» (* Escape *)
let leak_in_object (Any (x, _)) = «object method get = x end» (* Escape *)

type (_, _) same = Same : ('a, 'a) same
module type BOX = sig type t val it : t end
let repack : type a b. (a, b) same -> (module BOX with type t = a) -> (module BOX with type t = b) =
  fun Same box -> box
let rebuild : type a. (a, int) same -> a -> (module BOX with type t = int) =
  fun Same x -> (module struct type t = a let it = x end)
let in_object : type a. (a, int) same -> < get : a > -> < get : int > = fun Same o -> o
let unrelated : type a b. (a, int) same -> < get : b > -> «< get : int >» = fun Same o -> «o» (* Mismatch *)

type poly = { id : 'a. 'a -> 'a }
let identity = { id = (fun x -> x) }
let narrow = { id = «fun x -> x + 1» } (* Mismatch *)
let computed = { id = «Fun.id (let cell = ref None in fun x -> cell := Some x; x)» } (* PolymorphicComputation *)
let both (o : < id : 'a. 'a -> 'a >) = o#id 1, o#id ""
let renamed (o : < id : 'a. 'a -> 'a >) : < id : 'b. 'b -> 'b > = o
let fewer (o : «< pair : 'a 'b. 'a -> 'b -> unit >») : «< pair : 'a. 'a -> 'a -> unit >» = «o» (* Mismatch *)
let freed (o : «< id : 'a. 'a -> 'a >») : «< id : 'a. 'a -> 'b >» = «o» (* Mismatch *)

class hidden = object method private step = 1 end
class shown = object (_ : < step : int; .. >) inherit hidden end
let step = (new shown)#step
class declared = object inherit hidden method virtual step : int end
let step = (new declared)#step
let step = «(new hidden)#step» (* NoSuchMethod *)
let registry = ref []
class «registered = object (self) initializer registry := [ self ] end» (* SelfEscapes *)
class closed = «object (_ : < size : int >) method size = 1 end» (* Mismatch *)
«class narrowed : object end = object method size = 1 end» (* HidesPublicMethod *)
