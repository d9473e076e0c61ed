(define size 10)
(define (area)
  (define size 4)
  (* size size))
(area)

;;; format = 1
;;; teaches = "`area` defines a `size`, and so does the top level."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["16"], end = "ok" }
;;; "scheme+binding=outer" = { values = ["100"], end = "ok" }
