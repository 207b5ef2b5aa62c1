type account = { mutable balance : int }

let clear account : unit = account.balance = 0
