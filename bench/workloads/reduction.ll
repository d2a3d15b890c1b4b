; reduction.hlsl in the form that DXC gives at -O3, with the loop kept. Written without DXC.
target datalayout = "e-m:e-p:32:32-i1:32-i8:32-i16:32-i32:32-i64:64-f16:32-f32:32-f64:64-n8:16:32:64"
target triple = "dxil-ms-dx"

%dx.types.Handle = type { i8* }
%dx.types.ResRet.f32 = type { float, float, float, float, i32 }
%"class.StructuredBuffer<float>" = type { float }
%"class.RWStructuredBuffer<float>" = type { float }

@sums = external addrspace(3) global [64 x float], align 4

define void @main() {
entry:
  %result = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 1, i32 0, i32 0, i1 false)
  %source = call %dx.types.Handle @dx.op.createHandle(i32 57, i8 0, i32 0, i32 0, i1 false)
  %id = call i32 @dx.op.threadId.i32(i32 93, i32 0)
  %local = call i32 @dx.op.flattenedThreadIdInGroup.i32(i32 96)
  %group = call i32 @dx.op.groupId.i32(i32 94, i32 0)
  %loaded = call %dx.types.ResRet.f32 @dx.op.bufferLoad.f32(i32 68, %dx.types.Handle %source, i32 %id, i32 0)
  %value = extractvalue %dx.types.ResRet.f32 %loaded, 0
  %mine = getelementptr [64 x float], [64 x float] addrspace(3)* @sums, i32 0, i32 %local
  store float %value, float addrspace(3)* %mine, align 4
  call void @dx.op.barrier(i32 80, i32 9)
  br label %loop

loop:
  %stride = phi i32 [ 32, %entry ], [ %half, %wait ]
  %active = icmp ult i32 %local, %stride
  br i1 %active, label %add, label %wait

add:
  %partner = add i32 %stride, %local
  %theirs = getelementptr [64 x float], [64 x float] addrspace(3)* @sums, i32 0, i32 %partner
  %b = load float, float addrspace(3)* %theirs, align 4
  %a = load float, float addrspace(3)* %mine, align 4
  %sum = fadd fast float %a, %b
  store float %sum, float addrspace(3)* %mine, align 4
  br label %wait

wait:
  call void @dx.op.barrier(i32 80, i32 9)
  %half = lshr i32 %stride, 1
  %finished = icmp eq i32 %half, 0
  br i1 %finished, label %after, label %loop

after:
  %first = icmp eq i32 %local, 0
  br i1 %first, label %write, label %done

write:
  %total = load float, float addrspace(3)* getelementptr inbounds ([64 x float], [64 x float] addrspace(3)* @sums, i32 0, i32 0), align 4
  call void @dx.op.bufferStore.f32(i32 69, %dx.types.Handle %result, i32 %group, i32 0, float %total, float undef, float undef, float undef, i8 1)
  br label %done

done:
  ret void
}

declare %dx.types.Handle @dx.op.createHandle(i32, i8, i32, i32, i1)
declare i32 @dx.op.threadId.i32(i32, i32)
declare i32 @dx.op.groupId.i32(i32, i32)
declare i32 @dx.op.flattenedThreadIdInGroup.i32(i32)
declare void @dx.op.barrier(i32, i32)
declare %dx.types.ResRet.f32 @dx.op.bufferLoad.f32(i32, %dx.types.Handle, i32, i32)
declare void @dx.op.bufferStore.f32(i32, %dx.types.Handle, i32, i32, float, float, float, float, i8)

!dx.shaderModel = !{!0}
!dx.resources = !{!1}
!dx.entryPoints = !{!7}
!0 = !{!"cs", i32 6, i32 0}
!1 = !{!5, !2, null, null}
!2 = !{!3}
!3 = !{i32 0, %"class.RWStructuredBuffer<float>"* undef, !"result", i32 0, i32 0, i32 1, i32 12, i1 false, i1 false, i1 false, !4}
!4 = !{i32 1, i32 4}
!5 = !{!6}
!6 = !{i32 0, %"class.StructuredBuffer<float>"* undef, !"source", i32 0, i32 0, i32 1, i32 12, i32 0, !4}
!7 = !{void ()* @main, !"main", null, !1, !8}
!8 = !{i32 4, !9}
!9 = !{i32 64, i32 1, i32 1}
