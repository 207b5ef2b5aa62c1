(* mask FILE START-END...: prints the file with holes at these byte ranges.
   A masked pattern becomes [_], and the names that it bound become holes. *)
open Parsetree
open Ast_helper

let ranges = List.tl (List.tl (Array.to_list Sys.argv))

let is_masked =
  List.exists (fun { Location.loc_start; loc_end; _ } ->
      List.mem (Printf.sprintf "%d-%d" loc_start.pos_cnum loc_end.pos_cnum) ranges)

let hole = Parse.expression (Lexing.from_string "assert false")

(* The names that masking takes from a pattern. *)
let lost root =
  let names = ref [] and inside = ref false in
  let pat walk p =
    let outside = !inside in
    inside := outside || is_masked (p.ppat_loc :: p.ppat_loc_stack);
    (match p.ppat_desc with (Ppat_var x | Ppat_alias (_, x)) when !inside -> names := x.txt :: !names | _ -> ());
    Ast_iterator.default_iterator.pat walk p;
    inside := outside
  in
  pat { Ast_iterator.default_iterator with pat } root;
  List.sort_uniq compare !names

let stand_ins root = List.map (fun x -> Vb.mk (Pat.var (Location.mknoloc x)) hole) (lost root)

(* A name that one side of an or-pattern loses, all sides lose. *)
let rec without names =
  let pat walk p =
    match p.ppat_desc with
    | Ppat_var x when List.mem x.txt names -> Pat.any ()
    | Ppat_alias (inner, x) when List.mem x.txt names -> without names inner
    | _ -> Ast_mapper.default_mapper.pat walk p
  in
  pat { Ast_mapper.default_mapper with pat }

let under pattern body = match stand_ins pattern with [] -> body | names -> Exp.let_ Nonrecursive names body

let mapper =
  let default = Ast_mapper.default_mapper in
  let bindings list = list @ List.concat_map (fun binding -> stand_ins binding.pvb_pat) list in
  let expr walk e =
    let rebuilt pexp_desc = default.expr walk { e with pexp_desc } in
    match e.pexp_desc with
    | _ when is_masked (e.pexp_loc :: e.pexp_loc_stack) -> hole
    | Pexp_fun (label, value, p, body) -> rebuilt (Pexp_fun (label, value, p, under p body))
    | Pexp_let (flag, list, body) -> rebuilt (Pexp_let (flag, bindings list, body))
    | other -> rebuilt other
  and structure_item walk item =
    match item.pstr_desc with
    | Pstr_value (flag, list) -> default.structure_item walk (Str.value flag (bindings list))
    | _ -> default.structure_item walk item
  and case walk c =
    default.case walk { c with pc_guard = Option.map (under c.pc_lhs) c.pc_guard; pc_rhs = under c.pc_lhs c.pc_rhs }
  and pat walk p =
    if is_masked (p.ppat_loc :: p.ppat_loc_stack) then Pat.any () else without (lost p) (default.pat walk p)
  and typ walk t = if is_masked (t.ptyp_loc :: t.ptyp_loc_stack) then Typ.any () else default.typ walk t in
  { default with expr; structure_item; case; pat; typ }

let () =
  let program = Parse.implementation (Lexing.from_channel (open_in_bin Sys.argv.(1))) in
  print_endline (Pprintast.string_of_structure (mapper.structure mapper program))
