! Calls SLICOT's SB02OD in a loop on the DARE in dare.txt, with Q = I and R = I.
! Prints the time per call in seconds, then the solution.
program small_dare
  implicit none
  integer, parameter :: n = 5, m = 2, calls = 30000, ldwork = 2000
  double precision :: a(n, n), b(n, m), q(n, n), r(m, m), cross(n, m), x(n, n), rcond
  double precision :: re(2*n), im(2*n), beta(2*n), s(2*n + m, 2*n + m), t(2*n + m, 2*n), u(2*n, 2*n)
  double precision :: work(ldwork)
  integer :: ints(2*n), info, i, unit
  integer(8) :: start, finish, rate
  logical :: flags(2*n)

  open (newunit=unit, file='dare.txt')
  read (unit, *) a, b
  q = 0
  r = 0
  cross = 0
  forall (i=1:n) q(i, i) = 1
  forall (i=1:m) r(i, i) = 1
  call system_clock(start, rate)
  do i = 1, calls
    call sb02od('D', 'B', 'N', 'U', 'Z', 'S', n, m, 0, a, n, b, n, q, n, r, m, cross, n, rcond, x, n, &
                re, im, beta, s, 2*n + m, t, 2*n + m, u, 2*n, 0d0, ints, work, ldwork, flags, info)
    if (info /= 0) error stop 'SB02OD failed'
  end do
  call system_clock(finish)
  print *, dble(finish - start)/rate/calls, x
end program
