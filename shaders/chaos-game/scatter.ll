; The chaos game: move a point by one of a few shrinking maps, chosen at random, again and again, and it draws a fractal.
; This is plain LLVM IR, as clang would emit for a CPU. Each pointer parameter is the buffer of the same name.
; The arithmetic is in fixed point, with 4096 standing for one.

; Multiplies by a complex number and adds another. The last field is the map's hue.
%Map = type { i32, i32, i32, i32, i32 }

@maps = private constant [3 x %Map] [
  %Map { i32 3130, i32 2190, i32 0, i32 0, i32 0 },
  %Map { i32 640, i32 360, i32 3700, i32 0, i32 255 },
  %Map { i32 -640, i32 -360, i32 -3700, i32 0, i32 255 }
]

define void @scatter(ptr %tickets, ptr %plate) {
entry:
  ; There is no thread id, so each thread draws a ticket and seeds its random numbers with that.
  %ticket = atomicrmw add ptr %tickets, i32 1 monotonic
  %seed = mul i32 %ticket, -1640531535
  %exposing = icmp ult i32 %ticket, 16384
  br i1 %exposing, label %move, label %done

move:
  %count = phi i32 [ 0, %entry ], [ %count.next, %again ]
  %state = phi i32 [ %seed, %entry ], [ %state.next, %again ]
  %x = phi i32 [ 3700, %entry ], [ %x.next, %again ]
  %y = phi i32 [ 0, %entry ], [ %y.next, %again ]
  %hue = phi i32 [ 0, %entry ], [ %hue.next, %again ]

  ; Seven times in eight the first map, which winds the spiral; otherwise one of those that bud a copy of it.
  %stirred = mul i32 %state, 1664525
  %state.next = add i32 %stirred, 1013904223
  %dice = lshr i32 %state.next, 28
  %choice = call i32 @llvm.usub.sat.i32(i32 %dice, i32 13)
  %address = getelementptr [3 x %Map], ptr @maps, i32 0, i32 %choice
  %map = load %Map, ptr %address
  %real = extractvalue %Map %map, 0
  %imaginary = extractvalue %Map %map, 1
  %negated = sub i32 0, %imaginary
  %shift.x = extractvalue %Map %map, 2
  %shift.y = extractvalue %Map %map, 3
  %x.next = call i32 @affine(i32 %x, i32 %real, i32 %y, i32 %negated, i32 %shift.x)
  %y.next = call i32 @affine(i32 %x, i32 %imaginary, i32 %y, i32 %real, i32 %shift.y)
  %tint = extractvalue %Map %map, 4
  %faded = call i32 @affine(i32 %hue, i32 3800, i32 0, i32 0, i32 0)
  %hue.next = call i32 @llvm.umax.i32(i32 %faded, i32 %tint)

  ; The first few points are not yet on the fractal, and some fall off the plate of 512 by 288.
  %column = call i32 @affine(i32 %x.next, i32 205, i32 0, i32 0, i32 256)
  %row = call i32 @affine(i32 %y.next, i32 205, i32 0, i32 0, i32 144)
  %settled = icmp ugt i32 %count, 30
  %within.x = icmp ult i32 %column, 512
  %within.y = icmp ult i32 %row, 288
  %within = and i1 %within.x, %within.y
  %visible = and i1 %within, %settled
  br i1 %visible, label %expose, label %again

expose:
  %hits = getelementptr [512 x [2 x i32]], ptr %plate, i32 %row, i32 %column, i32 0
  %hues = getelementptr i32, ptr %hits, i32 1
  %hits.before = atomicrmw add ptr %hits, i32 1 monotonic
  %hues.before = atomicrmw add ptr %hues, i32 %hue.next monotonic
  br label %again

again:
  %count.next = add i32 %count, 1
  %more = icmp ult i32 %count.next, 400
  br i1 %more, label %move, label %done

done:
  ret void
}

; a * b + c * d + offset, rounded.
define internal i32 @affine(i32 %a, i32 %b, i32 %c, i32 %d, i32 %offset) {
  %first = mul i32 %a, %b
  %second = mul i32 %c, %d
  %sum = add i32 %first, %second
  %rounded = add i32 %sum, 2048
  %scaled = ashr i32 %rounded, 12
  %result = add i32 %scaled, %offset
  ret i32 %result
}

declare i32 @llvm.usub.sat.i32(i32, i32)
declare i32 @llvm.umax.i32(i32, i32)
