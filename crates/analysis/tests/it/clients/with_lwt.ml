open Lwt.Syntax

let pause seconds = Lwt.bind (Lwt_unix.sleep seconds) Lwt.return

let echo channel =
  let* line = Lwt_io.read_line channel in
  let+ () = Lwt_io.printf "%s\n" line and+ () = Lwt_unix.sleep 0.5 in
  String.length line

let main () = Lwt_main.run (Lwt_list.map_p echo [ Lwt_io.stdin ])
let guarded () = Lwt.catch (fun () -> pause 1.) (function Unix.Unix_error _ -> Lwt.return_unit | e -> Lwt.fail e)
