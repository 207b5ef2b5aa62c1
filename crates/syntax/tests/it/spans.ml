(* The compiler's parser as a referee. For each file named on the command line, prints
   the path, a tab, "error" if it does not parse, a tab, and the spans of its nodes. *)
open Parsetree

(* A hole may stand at any span of a node, with or without its parentheses. The spans of a node
   are joined by commas, and start with "!" if the syntax tree must have one of them. *)
let note ?(needed = true) kind (loc : Location.t) stack =
  let span (l : Location.t) = Printf.sprintf "%s:%d..%d" kind l.loc_start.pos_cnum l.loc_end.pos_cnum in
  let mark = if needed && not loc.loc_ghost then "!" else "" in
  Printf.printf "%s%s " mark (String.concat "," (List.map span (loc :: stack)))

let walk =
  let open Ast_iterator in
  let expr self e =
    (* Sequences are flattened. *)
    let needed = match e.pexp_desc with Pexp_sequence _ -> false | _ -> true in
    note ~needed "expression" e.pexp_loc e.pexp_loc_stack;
    default_iterator.expr self e
  in
  let pat self p =
    let needed = match p.ppat_desc with Ppat_or _ -> false | _ -> true in
    note ~needed "pattern" p.ppat_loc p.ppat_loc_stack;
    default_iterator.pat self p
  in
  let typ self t =
    let needed = match t.ptyp_desc with Ptyp_var _ | Ptyp_any | Ptyp_poly _ -> false | _ -> true in
    note ~needed "type" t.ptyp_loc t.ptyp_loc_stack;
    default_iterator.typ self t
  in
  { default_iterator with expr; pat; typ; payload = (fun _ _ -> ()) }

let parse path lexbuf =
  if Filename.check_suffix path ".mli" then
    let tree = Parse.interface lexbuf in
    fun () -> walk.signature walk tree
  else
    let tree = Parse.implementation lexbuf in
    fun () -> walk.structure walk tree

let report path =
  let channel = open_in_bin path in
  (match parse path (Lexing.from_channel channel) with
  | print ->
      Printf.printf "%s\t\t" path;
      print ()
  | exception (Syntaxerr.Error _ | Lexer.Error _) -> Printf.printf "%s\terror\t" path);
  close_in channel;
  print_newline ()

let () =
  ignore (Warnings.parse_options false "-a");
  List.iter report (List.tl (Array.to_list Sys.argv))
