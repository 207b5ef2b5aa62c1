let lamp = object method private switch = () end
let () = lamp#switch
