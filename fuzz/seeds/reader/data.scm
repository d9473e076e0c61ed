(define v (make-vector 2 (list 1 2)))
(vector-set! v 0 v)
(write (map + (vector-ref v 1) (list (expt 2 70) (sqrt 2))))
(equal? v (vector v (apply list 1 '(2))))
