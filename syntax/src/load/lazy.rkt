;; The lists of `#lang lazy`. A pair holds promises, or values if it is a literal.
;; Each definition uses only those above it, so that every model can run it.
(require (prefix-in strict: racket))
(provide (all-defined-out))

(define (cons head tail) (strict:cons (delay head) (delay tail)))
(define (car pair) (strict:force (strict:car pair)))
(define (cdr pair) (strict:force (strict:cdr pair)))
(define (first items) (car items))
(define (rest items) (cdr items))
(define (caar pair) (car (car pair)))
(define (cadr pair) (car (cdr pair)))
(define (cdar pair) (cdr (car pair)))
(define (cddr pair) (cdr (cdr pair)))
(define (caddr pair) (car (cddr pair)))
(define (second items) (cadr items))
(define (third items) (caddr items))

(define (! value) value)
(define (!! value) (if (pair? value) (strict:cons (!! (car value)) (!! (cdr value))) value))

(define (length items) (if (null? items) 0 (+ 1 (length (cdr items)))))
(define (list-tail items k) (if (zero? k) items (list-tail (cdr items) (- k 1))))
(define (list-ref items k) (car (list-tail items k)))
(define (take k items) (if (zero? k) '() (if (pair? items) (cons (car items) (take (- k 1) (cdr items))) (car items))))
(define (append front back) (if (null? front) back (cons (car front) (append (cdr front) back))))
(define (foldr f sum items) (if (null? items) sum (f (car items) (foldr f sum (cdr items)))))
(define (foldl f sum items) (if (null? items) sum (foldl f (f (car items) sum) (cdr items))))
(define (reverse items) (foldl cons '() items))
(define (filter keep? items)
  (cond [(null? items) '()]
        [(keep? (car items)) (cons (car items) (filter keep? (cdr items)))]
        [else (filter keep? (cdr items))]))
(define (map f items) (if (null? items) '() (cons (f (car items)) (map f (cdr items)))))
(define (map2 f these those)
  (if (null? these) '() (cons (f (car these) (car those)) (map2 f (cdr these) (cdr those)))))

(define (equal? a b) (strict:equal? (!! a) (!! b)))
(define (display value) (strict:display (!! value)))
(define (write value) (strict:write (!! value)))
(define (printf . parts) (strict:apply strict:printf (!! parts)))
(define (format . parts) (strict:apply strict:format (!! parts)))
