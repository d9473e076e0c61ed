(define (count k) (if (= k 0) 0 (count (- k 1))))
(define a 1) (define (g) a) (define a 2)
(define y 1) (define (h) (define (p) y) (define y 2) (p))
(+ (g) (if (= (g) (h)) 0 (count 200000)))
