(define rate 10)
(define (cost hours)
  (define rate 25)
  (* rate hours))
(+ (cost 2) rate)

;;; format = 1
;;; teaches = "`cost` has a `rate` of its own, beside the top-level one."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy ocaml nested-defs set-defines lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["60"], end = "ok" }
;;; "scheme+binding=unique" = { end = "type" }
;;; "one-env" = { values = ["75"], end = "ok" }
