(* A recursive definition may hold its own name only where no value is needed yet. *)
type chain = { next : chain; size : int }
type 'a stream = Cons of 'a * 'a stream Lazy.t
let rec ring = { next = ring; size = 1 }
let rec ones = 1 :: twos and twos = 2 :: ones
let rec zeros = Cons (0, lazy zeros)
let rec counted = let calls = ref 0 in fun n -> incr calls; if n = 0 then !calls else counted (n - 1)
let rec logged = print_string "made"; fun n -> if n = 0 then 0 else logged (n - 1)
let rec opened = let open List in fun l -> if l = [] then 0 else opened (tl l)
let rec with_exception = let exception Stop in fun n -> if n = 0 then raise Stop else with_exception (n - 1)
let rec with_module = let module M = struct let step = 1 end in fun n -> n = 0 || with_module (n - M.step)
let rec named = let tail = named in 1 :: tail
let rec boxed = ref (fun () -> !boxed ())
let rec tagged = `Next tagged
let rec unused = List.length [ 1 ]
let rec shadowed = let shadowed = 1 in shadowed + 1
let rec annotated : int list = (1 :: annotated : int list)
let rec itself = «itself» (* RecursiveValueNeeded *)
let rec sum = «sum + 1» (* RecursiveValueNeeded *)
let rec field = «{ next = field; size = field.size }» (* RecursiveValueNeeded *)
let rec chosen = «if true then 1 :: chosen else []» (* RecursiveValueNeeded *)
let rec applied = «Fun.id (fun n -> applied (n + 1))» (* RecursiveValueNeeded *)
let rec inspected = «let tail = inspected in match tail with [] -> [ 1 ] | _ -> [ 2 ]» (* RecursiveValueNeeded *)
let rec first = 1 :: second and second = «List.rev first» (* RecursiveValueNeeded *)
let rec called = «let get () = called in 1 :: get ()» (* RecursiveValueNeeded *)
let rec «(a, b)» = (1, 2) (* RecursivePattern *)

(* An abbreviation hides a cycle from the occurs check. *)
let repeat f x = Seq.iter ignore (f x); Seq.cons f (f x)
let seen «f» «x» = «Seq.iter x (f x)»; «Seq.cons f (f x)» (* Circular *)
let rec walk items () = match items with [] -> Seq.Nil | _ :: rest -> Seq.append (walk rest) (Seq.cons walk (walk rest)) ()
let rec unnamed «items» «()» = «match items with [] -> Seq.Nil | _ :: rest -> Seq.cons unnamed (unnamed rest) ()» (* Circular *)
let annotated «(f : _ Seq.t)» = «Seq.cons f f» (* Circular *)
let listed «f» = «Seq.iter ignore f»; «Seq.cons [ f ] f» (* Circular *)

(* The annotation of an optional parameter is that of its value, and chooses the default's constructor. *)
module Speed = struct type t = Slow | Quick type limits = { low : int; high : int } end
let run ?(speed : Speed.t = Quick) () = speed
let clamp ?(limits : Speed.limits = { low = 0; high = 9 }) n = max limits.low n
let first ?(speeds : Speed.t list = [ Slow ]) () = List.hd speeds
let wrong ?(speed : «Speed.t» = «1») () = speed (* Mismatch *)
