let rec ones = 1 :: ones;;
List.nth ones 5

(*
;;; format = 1
;;; teaches = "The tail of `ones` is `ones` itself, and is stored before the list exists."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { end = "loops" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env expand by-ref" = { end = "type" }
;;; "option-ref frames scheme dynamic" = { end = "uninitialized" }
;;; "ocaml" = { values = ["1"], end = "ok" }
*)
