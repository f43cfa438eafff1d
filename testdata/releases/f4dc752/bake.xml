<?xml version="1.0" encoding="UTF-8" ?>
<!-- vkview bake 1 -->
<NCCAPointBake>
	<MeshName> bake </MeshName>
	<NumVerts> 28 </NumVerts>
	<StartFrame> 0 </StartFrame>
	<EndFrame> 3 </EndFrame>
	<NumFrames> 3 </NumFrames>
	<TranslateMode> absolute </TranslateMode>
	<FrameRate> 1 </FrameRate>
	<Frame number="0">
		<Vertex number="0" attrib="translate"> -0.25 0 0.25 </Vertex>
		<Vertex number="1" attrib="translate"> 0.25 0 0.25 </Vertex>
		<Vertex number="2" attrib="translate"> 0.22917175 0.5 0.22917175 </Vertex>
		<Vertex number="3" attrib="translate"> -0.22917175 0.5 0.22917175 </Vertex>
		<Vertex number="4" attrib="translate"> -0.25 0 -0.25 </Vertex>
		<Vertex number="5" attrib="translate"> 0.25 0 -0.25 </Vertex>
		<Vertex number="6" attrib="translate"> 0.22917175 0.5 -0.22917175 </Vertex>
		<Vertex number="7" attrib="translate"> 0.20832825 1 0.20832825 </Vertex>
		<Vertex number="8" attrib="translate"> 0.20832825 1 -0.20832825 </Vertex>
		<Vertex number="9" attrib="translate"> -0.22917175 0.5 -0.22917175 </Vertex>
		<Vertex number="10" attrib="translate"> -0.20832825 1 0.20832825 </Vertex>
		<Vertex number="11" attrib="translate"> -0.20832825 1 -0.20832825 </Vertex>
		<Vertex number="12" attrib="translate"> 0.1875 1.5 -0.1875 </Vertex>
		<Vertex number="13" attrib="translate"> -0.1875 1.5 -0.1875 </Vertex>
		<Vertex number="14" attrib="translate"> 0.1875 1.5 0.1875 </Vertex>
		<Vertex number="15" attrib="translate"> -0.1875 1.5 0.1875 </Vertex>
		<Vertex number="16" attrib="translate"> -0.16667175 2 -0.16667175 </Vertex>
		<Vertex number="17" attrib="translate"> -0.16667175 2 0.16667175 </Vertex>
		<Vertex number="18" attrib="translate"> 0.16667175 2 -0.16667175 </Vertex>
		<Vertex number="19" attrib="translate"> 0.16667175 2 0.16667175 </Vertex>
		<Vertex number="20" attrib="translate"> 0.14582825 2.5 0.14582825 </Vertex>
		<Vertex number="21" attrib="translate"> -0.14582825 2.5 0.14582825 </Vertex>
		<Vertex number="22" attrib="translate"> -0.14582825 2.5 -0.14582825 </Vertex>
		<Vertex number="23" attrib="translate"> 0.14582825 2.5 -0.14582825 </Vertex>
		<Vertex number="24" attrib="translate"> 0.125 3 0.125 </Vertex>
		<Vertex number="25" attrib="translate"> 0.125 3 -0.125 </Vertex>
		<Vertex number="26" attrib="translate"> -0.125 3 0.125 </Vertex>
		<Vertex number="27" attrib="translate"> -0.125 3 -0.125 </Vertex>
	</Frame>
	<Frame number="1">
		<Vertex number="0" attrib="translate"> -0.25 0 1.25 </Vertex>
		<Vertex number="1" attrib="translate"> 0.25 0 1.25 </Vertex>
		<Vertex number="2" attrib="translate"> 0.22917175 0.5 1.2291718 </Vertex>
		<Vertex number="3" attrib="translate"> -0.22917175 0.5 1.2291718 </Vertex>
		<Vertex number="4" attrib="translate"> -0.25 0 0.75 </Vertex>
		<Vertex number="5" attrib="translate"> 0.25 0 0.75 </Vertex>
		<Vertex number="6" attrib="translate"> 0.22917175 0.5 0.77082825 </Vertex>
		<Vertex number="7" attrib="translate"> 0.20832825 0.9558678 1.1985173 </Vertex>
		<Vertex number="8" attrib="translate"> 0.20832825 1.0441322 0.80148274 </Vertex>
		<Vertex number="9" attrib="translate"> -0.22917175 0.5 0.77082825 </Vertex>
		<Vertex number="10" attrib="translate"> -0.20832825 0.9558678 1.1985173 </Vertex>
		<Vertex number="11" attrib="translate"> -0.20832825 1.0441322 0.80148274 </Vertex>
		<Vertex number="12" attrib="translate"> 0.1875 1.532346 1.0419998 </Vertex>
		<Vertex number="13" attrib="translate"> -0.1875 1.532346 1.0419998 </Vertex>
		<Vertex number="14" attrib="translate"> 0.1875 1.3734663 1.3816795 </Vertex>
		<Vertex number="15" attrib="translate"> -0.1875 1.3734663 1.3816795 </Vertex>
		<Vertex number="16" attrib="translate"> -0.16667175 1.9764277 1.272706 </Vertex>
		<Vertex number="17" attrib="translate"> -0.16667175 1.8351969 1.5746527 </Vertex>
		<Vertex number="18" attrib="translate"> 0.16667175 1.9764277 1.272706 </Vertex>
		<Vertex number="19" attrib="translate"> 0.16667175 1.8351969 1.5746527 </Vertex>
		<Vertex number="20" attrib="translate"> 0.14582825 2.296934 1.767612 </Vertex>
		<Vertex number="21" attrib="translate"> -0.14582825 2.296934 1.767612 </Vertex>
		<Vertex number="22" attrib="translate"> -0.14582825 2.420503 1.5034261 </Vertex>
		<Vertex number="23" attrib="translate"> 0.14582825 2.420503 1.5034261 </Vertex>
		<Vertex number="24" attrib="translate"> 0.125 2.7586646 1.9605852 </Vertex>
		<Vertex number="25" attrib="translate"> 0.125 2.8645844 1.7341322 </Vertex>
		<Vertex number="26" attrib="translate"> -0.125 2.7586646 1.9605852 </Vertex>
		<Vertex number="27" attrib="translate"> -0.125 2.8645844 1.7341322 </Vertex>
	</Frame>
	<Frame number="2">
		<Vertex number="0" attrib="translate"> -0.25 0 2.25 </Vertex>
		<Vertex number="1" attrib="translate"> 0.25 0 2.25 </Vertex>
		<Vertex number="2" attrib="translate"> 0.22917175 0.5 2.2291718 </Vertex>
		<Vertex number="3" attrib="translate"> -0.22917175 0.5 2.2291718 </Vertex>
		<Vertex number="4" attrib="translate"> -0.25 0 1.75 </Vertex>
		<Vertex number="5" attrib="translate"> 0.25 0 1.75 </Vertex>
		<Vertex number="6" attrib="translate"> 0.22917175 0.5 1.7708282 </Vertex>
		<Vertex number="7" attrib="translate"> 0.20832825 1 2.2083282 </Vertex>
		<Vertex number="8" attrib="translate"> 0.20832825 1 1.7916718 </Vertex>
		<Vertex number="9" attrib="translate"> -0.22917175 0.5 1.7708282 </Vertex>
		<Vertex number="10" attrib="translate"> -0.20832825 1 2.2083282 </Vertex>
		<Vertex number="11" attrib="translate"> -0.20832825 1 1.7916718 </Vertex>
		<Vertex number="12" attrib="translate"> 0.1875 1.5 1.8125 </Vertex>
		<Vertex number="13" attrib="translate"> -0.1875 1.5 1.8125 </Vertex>
		<Vertex number="14" attrib="translate"> 0.1875 1.5 2.1875 </Vertex>
		<Vertex number="15" attrib="translate"> -0.1875 1.5 2.1875 </Vertex>
		<Vertex number="16" attrib="translate"> -0.16667175 2 1.8333282 </Vertex>
		<Vertex number="17" attrib="translate"> -0.16667175 2 2.1666718 </Vertex>
		<Vertex number="18" attrib="translate"> 0.16667175 2 1.8333282 </Vertex>
		<Vertex number="19" attrib="translate"> 0.16667175 2 2.1666718 </Vertex>
		<Vertex number="20" attrib="translate"> 0.14582825 2.5 2.1458282 </Vertex>
		<Vertex number="21" attrib="translate"> -0.14582825 2.5 2.1458282 </Vertex>
		<Vertex number="22" attrib="translate"> -0.14582825 2.5 1.8541718 </Vertex>
		<Vertex number="23" attrib="translate"> 0.14582825 2.5 1.8541718 </Vertex>
		<Vertex number="24" attrib="translate"> 0.125 3 2.125 </Vertex>
		<Vertex number="25" attrib="translate"> 0.125 3 1.875 </Vertex>
		<Vertex number="26" attrib="translate"> -0.125 3 2.125 </Vertex>
		<Vertex number="27" attrib="translate"> -0.125 3 1.875 </Vertex>
	</Frame>
</NCCAPointBake>
