(define bonus 10)
(define (pay base) (+ base bonus))
(set! bonus 25)
(pay 100)

;;; format = 1
;;; teaches = "`bonus` changes after `pay` is made, and before it is called."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles call-only" = { values = ["125"], end = "ok" }
;;; "copy-closures" = { values = ["110"], end = "ok" }
;;; "isolated" = { end = "unbound" }
