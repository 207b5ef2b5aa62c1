let log msg = Printf.printf "%s\n" msg

let start () : unit = log "starting"
let run jobs = List.iter (fun job -> log ("job " ^ job)) jobs
let stop () : unit = log "stopping"
