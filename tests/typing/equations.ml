type _ ty = Int : int ty | Bool : bool ty | Pair : 'a ty * 'b ty -> ('a * 'b) ty | List : 'a ty -> 'a list ty
type (_, _) eq = Refl : ('a, 'a) eq
type dyn = Dyn : 'a ty * 'a -> dyn
type empty = |
type zero and !'n next
type (_, _) vec = Nil : ('a, zero) vec | Cons : 'a * ('a, 'n) vec -> ('a, 'n next) vec
let rec default : type a. a ty -> a = function Int -> 0 | Bool -> false | Pair (a, b) -> default a, default b | List _ -> []
let rec show : type a. a ty -> a -> string = fun t x -> match t with Int -> string_of_int x | Bool -> string_of_bool x | Pair (a, b) -> show a (fst x) ^ show b (snd x) | List a -> String.concat "" (List.map (show a) x)
let cast (type a b) (Refl : (a, b) eq) (x : a) : b = x
let symmetric (type a b) (Refl : (a, b) eq) : (b, a) eq = Refl
let transitive : type a b c. (a, b) eq -> (b, c) eq -> (a, c) eq = fun Refl Refl -> Refl
let rec equal : type a b. a ty -> b ty -> (a, b) eq option = fun a b -> match a, b with Int, Int -> Some Refl | Bool, Bool -> Some Refl | List a, List b -> (match equal a b with Some Refl -> Some Refl | None -> None) | _ -> None
let describe (Dyn (t, x)) = show t x
let named = function Dyn (type a) ((t, x) : a ty * a) -> show t (x : a)
let annotated (type a) (t : a ty) (x : a) : a = match t with Int -> if x > 0 then x else 0 | _ -> x
let as_int (type a) (t : a ty) (x : a) = match t with Int -> (if true then x else 0 : int) | _ -> 1
let only_int (type a) (t : a ty) (x : a) = match t with Int -> x + 1 | _ -> 0
let through_let (type a) (t : a ty) (x : a) = match t with Int -> let y = Fun.id x in ignore (y + 1); y | _ -> x
let earlier (type a) (t : a ty) (x : a) = match t with Bool -> 0 | Int -> x | _ -> 1
let inside (type a) (t : a ty) (x : a) = match t with Int -> ignore (if true then x else 0) | _ -> ()
let head (Cons (x, _) : ('a, 'n next) vec) = x
let rec map : type n. ('a -> 'b) -> ('a, n) vec -> ('b, n) vec = fun f -> function Nil -> Nil | Cons (x, r) -> Cons (f x, map f r)
let first = head (Cons (1, Nil))
let absurd (e : empty) = match e with _ -> .
let sure (r : (int, empty) result) = match r with Ok n -> n | Error _ -> .
let impossible : (int, bool) eq -> unit = function _ -> .
let covered (o : int option) = match o with Some n -> n | None -> 0 | _ -> .
let int_only : int ty -> int = function Int -> 1 | _ -> .
let in_lists : type a b. (a list, b list) eq -> (a, b) eq = fun Refl -> Refl
let unpacked d = let (Dyn (t, x)) = d in show t x
let either : type a. a ty -> int = function Int | Bool -> 0 | Pair _ | List _ -> 1
module Abstract : sig type 'a t end = struct type 'a t = int end
module Proof : sig type t val proof : (t, int) eq val v : t end = struct type t = int let proof = Refl let v = 1 end
let revealed : int = match Proof.proof with Refl -> Proof.v
type poly = { apply : 'a. 'a -> 'a }
let twice p = p.apply 1, p.apply "a"
let identity = { apply = (fun x -> x) }
type nothing = { none : 'a. 'a list }
let computed = { none = List.rev [] }
let rec depth : 'a. 'a list -> int = function [] -> 0 | _ :: r -> 1 + depth (List.map (fun x -> [ x ]) r)
let rec start : 'a. 'a list -> 'a list = fun l -> helper l and helper l = finish l and finish : 'a. 'a list -> 'a list = fun l -> helper l
let renamed (o : < m : 'a. 'a -> 'a >) : < m : 'b. 'b -> 'b > = o
type cell = { slot : 'a. 'a option ref }
let «ambiguous» (type a) (t : a ty) (x : a) = match t with «Int» -> «if true then x else 0» | _ -> assert false (* Mismatch *)
let ambiguous_list (type a b) (e : (a, b) eq) (x : «a») (y : «b») = match e with Refl -> «[ x; y ]» (* Mismatch *)
let ambiguous_row : type a b. (a, b) eq -> [> `A of a ] -> [> `A of b ] = «fun Refl v -> v» (* Mismatch *)
let no_equation (type a) («_» : «a ty») (x : «a») = «x + 1» (* Mismatch *)
let other_branch : type a. a ty -> a = function Int -> 0 | «Bool» -> «1» | _ -> assert false (* Mismatch *)
let leaks «(Dyn (_, x))» = «x» (* Mismatch *)
let «Dyn (_, at_top)» = Dyn (Int, 1) (* ExistentialInDefinition *)
let too_short = «head» «Nil» (* Mismatch *)
let reachable (o : int option) = match o with Some n -> n | None -> «.» (* NotRefuted *)
let all_reachable (b : bool) = match b with _ -> «.» (* NotRefuted *)
let handler f = match f () with () -> () | exception _ -> «.» (* NotRefuted *)
let not_injective : type a b. (a Abstract.t, b Abstract.t) eq -> (a, b) eq = «fun Refl -> Refl» (* Mismatch *)
let unannotated = function «Dyn (type a) (t, x)» -> () (* NamedTypesNeedAnnotation *)
let specific = { apply = «(fun x -> x + 1)» } (* Mismatch *)
let shared = { slot = «ref None» } (* PolymorphicComputation *)
let shared_let : 'a. 'a list ref = «ref []» (* PolymorphicComputation *)
let tied : «'a. 'a -> 'b» = «fun x -> x» (* QuantifiedVariableEscapes *)
let merged : «'a 'b. 'a -> 'b -> 'a» = «fun x y -> if true then x else y» (* Mismatch *)
let two_for_one (o : «< m : 'a. 'a -> 'a -> 'a >») : «< m : 'a 'b. 'a -> 'b -> 'a >» = «o» (* Mismatch *)
let one_for_two (o : «< m : 'a 'b. 'a -> 'b -> 'a >») : «< m : 'a. 'a -> 'a -> 'a >» = «o» (* Mismatch *)
type not_variable = < m : «'a. int as 'a» > (* QuantifiedVariableIsFixed *)
let other_index «(Cons (x, _) : ('a, 'n ty) vec)» = x (* Mismatch *)
