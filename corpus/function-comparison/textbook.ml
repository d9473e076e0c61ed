let double n = 2 * n
let handlers = [double];;
handlers = [double]

(*
;;; format = 1
;;; teaches = "The two lists hold the very same function."
;;; causes = ["closure-identity"]
;;;
;;; [outcomes]
;;; "subst normal" = { values = ["false"], end = "ok" }
;;; "rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref lazy" = { values = ["true"], end = "ok" }
;;; "ocaml" = { end = "raised" }
*)
