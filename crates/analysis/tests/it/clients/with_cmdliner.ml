open Cmdliner

let greet count name =
  for _ = 1 to count do
    print_endline name
  done

let count = Arg.(value & opt int 10 & info [ "c"; "count" ] ~docv:"N")
let who = Arg.(required & pos 0 (some string) None & info [])
let main () = Cmd.eval (Cmd.v (Cmd.info "greet" ~version:"1") Term.(const greet $ count $ who))
