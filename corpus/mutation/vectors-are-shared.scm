(define a (vector 1))
(define b a)
(vector-set! a 0 2)
b

;;; format = 1
;;; teaches = "Two names for one vector see the same change."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref" = { values = ["#(2)"], end = "ok" }
