let wrap g = fun n -> g n
let rec sum = wrap (fun n -> if n = 0 then 0 else n + sum (n - 1));;
sum 4

(*
;;; format = 1
;;; teaches = "`wrap` only keeps its argument for later, so `sum` is not read until it has its value."
;;; causes = ["non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref expand frames scheme by-ref normal lazy" = { values = ["10"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "dynamic" = { end = "unbound" }
;;; "ocaml" = { end = "rejected" }
*)
