(define (twice n) (+ n n))
(define (ignore n) 0)
(twice (begin (display "a") 1))
(ignore (begin (display "b") 1))

;;; format = 1
;;; teaches = "Each operand prints a letter when it is evaluated. One is used twice, and one never."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref" = { values = ["2", "0"], output = "ab", end = "ok" }
;;; "normal" = { values = ["2", "0"], output = "aa", end = "ok" }
;;; "lazy" = { values = ["2", "0"], output = "a", end = "ok" }
