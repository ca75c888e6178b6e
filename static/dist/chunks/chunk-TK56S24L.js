function i(t,r){return{grammar:`/g/${r}/imports`,list:`/api/v1/lists/${r}`,standard:`/${r}`}[t]}export{i as a};
